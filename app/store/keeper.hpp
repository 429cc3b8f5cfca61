// Keeps a store going whatever is wrong with its file. While that can't be opened, one in memory stands in.
// What could not be written waits, and is written once it can be. Each call blocks.
#pragma once

#include <functional>
#include <optional>

#include "app/store/database.hpp"
#include "protocol/support/expected.hpp"

namespace planar::app {

struct StoreHealth {
  std::string failure{};   // why nothing is being written to the file; empty while all is well
  std::string damage{};    // what became of the last file that was damaged
  int openings = 0;        // each time, the file may know what memory did not, and lack what memory knew
  bool is_behind = false;  // whether readers are given a file that lacks the latest writes
  bool has_file = false;
};

class Keeper {
 public:
  static constexpr std::int64_t most_bytes_in_a_file = std::int64_t{2} << 30U;
  static constexpr std::int64_t most_bytes_in_memory = std::int64_t{2} << 20U;
  static constexpr Duration between_tries = 5s;

  // With `awaits_file`, all that is written before use() is kept for the file.
  explicit Keeper(bool awaits_file) : awaits_file_(awaits_file) {}

  void use(std::filesystem::path file);
  // Returns whether there is more to prune.
  bool write(Batch batch);
  // For the last write, which has no later chance.
  void try_without_delay() { until_next_try_ = {}; }
  Expected<void> read(const std::function<void(Database&)>& step);
  StoreHealth health() const {
    auto health = health_;
    health.has_file = file_.has_value();
    return health;
  }

 private:
  Database& memory();
  void open();
  void leave_moved_file();
  void note_failure(const StoreError& error);
  void set_aside(const StoreError& error);

  bool awaits_file_;
  std::filesystem::path path_;
  std::optional<Database> file_;
  std::optional<Database> memory_;
  Batch unwritten_;
  Duration until_next_try_{};
  StoreHealth health_;
};

}  // namespace planar::app
