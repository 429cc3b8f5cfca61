// Makes a display hold a backup's settings.
#pragma once

#include "driver/backup/backup.hpp"

namespace planar::driver {

struct RestoreOptions {
  bool guarded = false;  // whether guarded settings are written too
  bool dry_run = false;
  bool common = false;  // whether a backup of another family gives what means the same in both
};

struct Restored {
  enum class Status { same, written, would_write, left_out, failed };

  std::string command{};
  std::string before{};
  std::string wanted{};
  Status status = Status::same;
  std::string remark{};
  ErrorCode code = ErrorCode::refused;  // where it has failed
};

// An error means that nothing was written: `invalid_request` where the file is at fault.
Task<Outcome<std::vector<Restored>>> restore(DisplayClient& display, Backup backup, RestoreOptions options);

// A list of the rows, with those that were left out at its end.
protocol::Json restored_json(std::vector<Restored> rows);

}  // namespace planar::driver
