// Makes a display hold a backup's settings.
#pragma once

#include "driver/backup/backup.hpp"

namespace planar::driver {

struct RestoreOptions {
  bool guarded = false;  // whether guarded settings are written too
  bool dry_run = false;
};

struct Restored {
  enum class Status { same, written, would_write, left_out, failed };

  std::string command{};
  std::string before{};
  std::string wanted{};
  Status status = Status::same;
  std::string remark{};
};

// An error means that nothing was written: `invalid_request` where the file is at fault.
Outcome<std::vector<Restored>> restore(const BlockingDisplay& display, const Backup& backup,
                                       RestoreOptions options);

}  // namespace planar::driver
