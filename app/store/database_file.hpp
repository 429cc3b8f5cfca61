// Opens the store's file, and says what is wrong with one that can't be used.
#pragma once

#include <filesystem>
#include <memory>
#include <stdexcept>

namespace SQLite {
class Database;
}

namespace planar::app {

inline constexpr std::string_view store_file_name = "planar2mqtt.db";
inline constexpr int store_format = 1;

struct StoreError : std::runtime_error {
  enum class Cause { damaged, other };

  StoreError(Cause why, const std::string& message) : std::runtime_error(message), cause(why) {}
  // The exception that is being handled, whether it is SQLite's or any other.
  static StoreError current();

  Cause cause;
};

// These throw. A file that is damaged or newer is refused before anything is written to it.
using Connection = std::unique_ptr<SQLite::Database>;
Connection open_to_write(const std::filesystem::path& file);
// It makes no file, not even SQLite's own. Null where the store has yet to be made.
Connection open_to_read(const std::filesystem::path& file);
Connection open_in_memory();

// Renames the file and its write-ahead log, and returns the new name. It replaces nothing.
std::filesystem::path move_aside(const std::filesystem::path& file);

}  // namespace planar::app
