#include "app/store/database_file.hpp"

#include <SQLiteCpp/SQLiteCpp.h>
#include <fcntl.h>
#include <fmt/core.h>
#include <sqlite3.h>
#include <sys/stat.h>
#include <unistd.h>

#include "protocol/support/percent_encoding.hpp"

namespace planar::app {
namespace {

namespace fs = std::filesystem;
using Cause = StoreError::Cause;

constexpr int application_id = 0x70326D71;  // "p2mq"
constexpr int milliseconds_to_wait_for_a_lock = 1000;
// Checking a larger file would keep the store from its work for too long. Its damage shows when it is met.
constexpr std::uintmax_t largest_file_checked = std::uintmax_t{32} << 20U;

// Format 1. Times are milliseconds since 1970, in UTC. `age` is the time for which gateways had been running
// on this store, in milliseconds. Pruning goes by that, so no jump of the host's clock can prune anything.
// `runs` has the events of sliders that are still moving, and `homes` a JSON list of the units that belong
// under each id. `ledgers` has the JSON of driver/automation/ledger_json.cpp.
// `events_by_display` has whole events, since one display's would else each take a read from the disk.
constexpr const char* tables = R"(
  CREATE TABLE gateway (age INTEGER NOT NULL, last_alive INTEGER NOT NULL);
  INSERT INTO gateway VALUES (0, 0);
  CREATE TABLE events (number INTEGER PRIMARY KEY, age INTEGER NOT NULL, time INTEGER NOT NULL, id TEXT NOT NULL,
    kind TEXT NOT NULL, command TEXT, old, new, source TEXT NOT NULL, sender TEXT, code TEXT, message TEXT);
  CREATE INDEX events_by_time ON events (time);
  CREATE INDEX events_by_display ON events (id, time, number, kind, source, command, sender, code, message,
    old, new);
  CREATE TABLE runs AS SELECT * FROM events;
  CREATE TABLE homes (id TEXT PRIMARY KEY, serials TEXT NOT NULL) WITHOUT ROWID;
  CREATE TABLE statuses (id TEXT PRIMARY KEY, status TEXT NOT NULL, began INTEGER NOT NULL) WITHOUT ROWID;
  CREATE TABLE spans (number INTEGER PRIMARY KEY, age INTEGER NOT NULL, id TEXT NOT NULL, status TEXT NOT NULL,
    began INTEGER NOT NULL, ended INTEGER NOT NULL);
  CREATE INDEX spans_by_display ON spans (id, ended, began, status);
  CREATE TABLE units (number INTEGER PRIMARY KEY, id TEXT NOT NULL, serial TEXT NOT NULL, model TEXT NOT NULL,
    family TEXT NOT NULL, firmware TEXT NOT NULL, mac TEXT NOT NULL, place TEXT NOT NULL,
    read_at INTEGER NOT NULL, settings TEXT NOT NULL, UNIQUE (id, serial));
)";
constexpr const char* ledger_table =
    "CREATE TABLE IF NOT EXISTS ledgers (id TEXT PRIMARY KEY, ledger TEXT NOT NULL) WITHOUT ROWID";

fs::path with_suffix(fs::path file, std::string_view suffix) { return file += suffix; }

int number_from(SQLite::Database& database, const char* query) { return database.execAndGet(query).getInt(); }

std::string uri_of(const fs::path& file, std::string_view parameters) {
  return fmt::format("file:{}?{}", text::percent_encoded(fs::absolute(file).string(), "/"), parameters);
}

void make_tables(SQLite::Database& database) {
  SQLite::Transaction transaction(database);
  database.exec(tables);
  database.exec(ledger_table);
  database.exec(
      fmt::format("PRAGMA application_id = {}; PRAGMA user_version = {}", application_id, store_format));
  transaction.commit();
}

void check_for_damage(SQLite::Database& database) {
  if (const auto verdict = database.execAndGet("PRAGMA quick_check(1)").getString(); verdict != "ok")
    throw StoreError(Cause::damaged, "some of its pages make no sense");
}

// The gateway's group may read it. And one that root makes must not shut the service's user out.
void make_file(const fs::path& file) {
  constexpr mode_t mode = 0640;
  const int descriptor = ::open(file.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, mode);
  if (descriptor < 0 && errno == EEXIST) return;
  if (descriptor < 0) throw std::system_error(errno, std::generic_category());
  ::fchmod(descriptor, mode);
  if (struct stat folder{}; ::geteuid() == 0 && ::stat(file.parent_path().c_str(), &folder) == 0)
    std::ignore = ::fchown(descriptor, folder.st_uid, folder.st_gid);
  ::close(descriptor);
}

}  // namespace

StoreError StoreError::current() {
  try {
    throw;
  } catch (const StoreError& error) {
    return error;
  } catch (const SQLite::Exception& error) {
    // Our statements are right for format 1, so a plain error means that a table or column is missing.
    const auto code = error.getErrorCode();
    const bool is_damaged = code == SQLITE_CORRUPT || code == SQLITE_NOTADB || code == SQLITE_ERROR;
    return {is_damaged ? Cause::damaged : Cause::other, error.what()};
  } catch (const std::exception& error) {
    return {Cause::other, error.what()};
  }
}

// To read a log, SQLite wants a file for its index, and would make both where they are missing.
Connection open_to_read(const fs::path& file) {
  if (!fs::exists(file) || fs::file_size(file) == 0) return nullptr;
  const bool has_log = fs::exists(with_suffix(file, "-wal"));
  const bool has_index = has_log && fs::exists(with_suffix(file, "-shm"));
  auto database = std::make_unique<SQLite::Database>(uri_of(file, has_index ? "readonly_shm=1"
                                                                  : has_log ? "vfs=unix-none"
                                                                            : "immutable=1"),
                                                     SQLite::OPEN_READONLY | SQLite::OPEN_URI,
                                                     milliseconds_to_wait_for_a_lock);
  sqlite3_db_config(database->getHandle(), SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, 1, nullptr);
  if (has_log && !has_index) database->exec("PRAGMA locking_mode = EXCLUSIVE");

  const int format = number_from(*database, "PRAGMA user_version");
  if (format > store_format)
    throw StoreError(Cause::other,
                     fmt::format("it is of format {}, which needs a newer planar2mqtt", format));
  database->exec("PRAGMA cache_size = -256");
  if (format == 0 && number_from(*database, "SELECT count(*) FROM sqlite_master") == 0) return nullptr;
  if (format != store_format || number_from(*database, "PRAGMA application_id") != application_id)
    throw StoreError(Cause::damaged, "it is not a store of planar2mqtt");
  return database;
}

Connection open_to_write(const fs::path& file) {
  bool is_new = true;
  if (const auto earlier = open_to_read(file)) {
    is_new = false;
    if (fs::file_size(file) <= largest_file_checked) check_for_damage(*earlier);
  }
  make_file(file);
  auto database = std::make_unique<SQLite::Database>(
      file.string(), SQLite::OPEN_READWRITE | SQLite::OPEN_NOMUTEX, milliseconds_to_wait_for_a_lock);
  if (sqlite3_db_readonly(database->getHandle(), "main") == 1)
    throw StoreError(Cause::other, "it is read-only");
  // With FULL, a power cut loses no more than a crash does. The sandbox may have no room for temporary files.
  database->exec(
      "PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL; PRAGMA temp_store = MEMORY;"
      "PRAGMA cache_size = -256; PRAGMA journal_size_limit = 8388608");
  if (is_new) {
    make_tables(*database);
  } else {
    // The earliest stores of this format lack it.
    database->exec(ledger_table);
  }
  return database;
}

Connection open_in_memory() {
  auto database = std::make_unique<SQLite::Database>(":memory:", SQLite::OPEN_READWRITE);
  database->exec("PRAGMA temp_store = MEMORY");
  make_tables(*database);
  return database;
}

// The log goes first. Left behind by a crash, it would be taken for the new file's.
fs::path move_aside(const fs::path& file) {
  for (int number = 1;; ++number) {
    auto aside = with_suffix(file, fmt::format(".damaged-{}", number));
    if (fs::exists(aside) || fs::exists(with_suffix(aside, "-wal"))) continue;
    if (fs::exists(with_suffix(file, "-wal")))
      fs::rename(with_suffix(file, "-wal"), with_suffix(aside, "-wal"));
    fs::rename(file, aside);
    fs::remove(with_suffix(file, "-shm"));
    return aside;
  }
}

}  // namespace planar::app
