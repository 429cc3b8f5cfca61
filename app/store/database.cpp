#include "app/store/database.hpp"

#include <algorithm>

#include <SQLiteCpp/SQLiteCpp.h>
#include <SQLiteCpp/VariadicBind.h>
#include <sqlite3.h>

#include "protocol/support/json_input.hpp"
#include "protocol/support/text.hpp"

namespace planar::app {
namespace {

using driver::Event;
using SQLite::Statement;

constexpr std::int64_t rows_pruned_at_once = 2000;
// The report needs them, however short the history is.
constexpr Duration least_time_for_spans = std::chrono::days{400};
constexpr const char* event_columns = "time, id, kind, source, command, sender, code, message, old, new";
constexpr const char* unit_columns = "id, serial, model, family, firmware, mac, place, read_at";

std::int64_t milliseconds_of(WallTime time) { return time.time_since_epoch() / 1ms; }
// A damaged cell must not overflow.
WallTime time_in(const SQLite::Column& column) {
  return WallTime{std::clamp<std::int64_t>(column.getInt64(), 0, WallTime::duration::max() / 2ms) * 1ms};
}

// Runs a statement that gives no rows, and returns how many it changed.
template <typename... Values>
int run(Statement& statement, const Values&... values) {
  statement.reset();
  SQLite::bind(statement, values...);
  return statement.exec();
}

template <typename... Values>
int run(SQLite::Database& database, const std::string& text, const Values&... values) {
  Statement statement(database, text);
  return run(statement, values...);
}

template <typename Enum>
Enum named(const auto& names, const SQLite::Column& column) {
  const auto found = std::ranges::find(names, column.getString());
  if (found == names.end())
    throw std::runtime_error(
        fmt::format("it has the word {}, which needs a newer planar2mqtt", text::quoted(column.getString())));
  return static_cast<Enum>(found - names.begin());
}

void bind_value(Statement& statement, int place, const protocol::Value& value, bool is_number) {
  if (!value) {
    statement.bind(place);
  } else if (is_number) {
    statement.bind(place, text::whole_number(*value).value());
  } else {
    statement.bind(place, *value);
  }
}

// The row has `event_columns`. Looking each up by its name would be slow.
Event event_in(Statement& row) {
  int place = 0;
  const auto text = [&] { return row.getColumn(place++).getString(); };
  bool has_text = false;
  const auto value = [&] {
    const auto cell = row.getColumn(place++);
    has_text = has_text || (!cell.isNull() && !cell.isInteger());
    return cell.isNull() ? protocol::Value{} : cell.getString();
  };
  Event event{.time = time_in(row.getColumn(place++))};
  event.id = text();
  event.kind = named<Event::Kind>(Event::kind_names, row.getColumn(place++));
  event.origin.source = named<driver::Source>(driver::source_names, row.getColumn(place++));
  for (auto* field : {&event.command, &event.origin.by, &event.code, &event.message}) *field = text();
  event.from = value();
  event.to = value();
  event.is_number = !has_text;
  return event;
}

StoredUnit unit_in(Statement& row) {
  const auto cell = [&](const char* name) { return row.getColumn(name).getString(); };
  return {.id = cell("id"),
          .identity = {cell("model"), cell("family"), cell("serial"), cell("firmware"), cell("mac")},
          .place = cell("place"),
          .read_at = time_in(row.getColumn("read_at"))};
}

void add_events(SQLite::Database& database, std::string_view table, const auto& events, std::int64_t age) {
  if (events.empty()) return;
  Statement insert(
      database,
      fmt::format("INSERT INTO {} (age, {}) VALUES "
                  "(?, ?, ?, ?, ?, nullif(?, ''), nullif(?, ''), nullif(?, ''), nullif(?, ''), ?, ?)",
                  table, event_columns));
  for (const auto& event : events) {
    insert.reset();
    bind_value(insert, 10, event->from, event->is_number);
    bind_value(insert, 11, event->to, event->is_number);
    run(insert, age, milliseconds_of(event->time), event->id, std::string(name_of(event->kind)),
        std::string(name_of(event->origin.source)), event->command, event->origin.by, event->code,
        event->message);
  }
}

// A display that was on kept its settings under our eyes until then.
void end_every_status(SQLite::Database& database, std::int64_t age, std::int64_t time) {
  run(database, "INSERT INTO spans SELECT NULL, ?1, id, status, began, ?2 FROM statuses WHERE began < ?2",
      age, time);
  run(database,
      "UPDATE units SET read_at = ? WHERE number IN (SELECT max(number) FROM units JOIN statuses USING (id) "
      "WHERE status = 'on' GROUP BY id) AND read_at >= (SELECT began FROM statuses WHERE id = units.id)",
      time);
  database.exec("DELETE FROM statuses");
}

}  // namespace

Database::Database(Connection connection, std::int64_t most_bytes)
    : connection_(std::move(connection)), most_bytes_(most_bytes) {}

Database::~Database() = default;

void Database::begin_run() {
  SQLite::Transaction transaction(*connection_);
  const auto age = connection_->execAndGet("SELECT max(age) FROM gateway").getInt64();
  end_every_status(*connection_, age,
                   connection_->execAndGet("SELECT max(last_alive) FROM gateway").getInt64());
  connection_->exec(fmt::format("INSERT INTO events (age, {0}) SELECT age, {0} FROM runs; DELETE FROM runs",
                                event_columns));
  transaction.commit();
}

bool Database::write(const Batch& batch) {
  SQLite::Transaction transaction(*connection_);
  run(*connection_, "UPDATE gateway SET age = age + ?, last_alive = ?", std::int64_t{batch.running / 1ms},
      milliseconds_of(batch.time));
  const auto age = connection_->execAndGet("SELECT max(age) FROM gateway").getInt64();
  // Pruning comes first, so that on a full disk it makes room.
  const bool has_more_to_prune = prune(batch, age);
  add_events(*connection_, "events", batch.events, age);
  connection_->exec("DELETE FROM runs WHERE true");
  add_events(*connection_, "runs", batch.runs, age);
  for (const auto& [id, serials] : batch.homes)
    run(*connection_, "REPLACE INTO homes VALUES (?, ?)", id, protocol::to_text(serials));
  save_units(batch);
  save_ledgers(batch);
  change_statuses(batch, age);
  transaction.commit();
  return has_more_to_prune;
}

bool Database::has_moved() const {
  int has_moved = 0;
  sqlite3_file_control(connection_->getHandle(), "main", SQLITE_FCNTL_HAS_MOVED, &has_moved);
  return has_moved != 0;
}

void Database::empty_log() { connection_->exec("PRAGMA wal_checkpoint(TRUNCATE)"); }

void Database::write_nothing_on_closing() {
  sqlite3_db_config(connection_->getHandle(), SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, 1, nullptr);
}

void Database::change_statuses(const Batch& batch, std::int64_t age) {
  if (batch.statuses.empty()) return;
  Statement end(
      *connection_,
      "INSERT INTO spans SELECT NULL, ?1, id, status, began, ?2 FROM statuses WHERE id = ?3 AND began < ?2");
  Statement begin(*connection_, "REPLACE INTO statuses VALUES (?, ?, ?)");
  Statement forget(*connection_, "DELETE FROM statuses WHERE id = ?");
  for (const auto& [id, time, status] : batch.statuses) {
    if (id.empty()) {
      end_every_status(*connection_, age, milliseconds_of(time));
      continue;
    }
    run(end, age, milliseconds_of(time), id);
    if (status) run(begin, id, std::string(name_of(*status)), milliseconds_of(time));
    if (!status) run(forget, id);
  }
}

// A row that is saved gets the highest number, which shows the latest unit whatever the clock says.
void Database::save_units(const Batch& batch) {
  if (batch.units.empty()) return;
  Statement find(*connection_,
                 "SELECT settings, firmware, mac FROM units WHERE id = ? AND serial = ? AND family = ?");
  Statement save(
      *connection_,
      fmt::format("REPLACE INTO units ({}, settings) VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)", unit_columns));
  Statement trim(*connection_,
                 "DELETE FROM units WHERE id = ?1 AND number NOT IN "
                 "(SELECT number FROM units WHERE id = ?1 ORDER BY number DESC LIMIT ?2)");
  for (auto [id, identity, place, values, read_at] : batch.units) {
    find.reset();
    SQLite::bind(find, id, identity.serial, identity.family);
    const bool is_known = find.executeStep();
    if (is_known) {
      // Sorted keys are quicker to merge, and nobody needs their order.
      auto merged = nlohmann::json::parse(find.getColumn(0).getString(), nullptr, /*allow_exceptions=*/false);
      if (merged.is_object()) {
        merged.update(nlohmann::json::parse(values));
        values = merged.dump();
      }
      if (identity.firmware.empty()) identity.firmware = find.getColumn(1).getString();
      if (identity.mac.empty()) identity.mac = find.getColumn(2).getString();
    }
    find.reset();
    run(save, id, identity.serial, identity.model, identity.family, identity.firmware, identity.mac, place,
        milliseconds_of(read_at), values);
    if (!is_known) run(trim, id, std::int64_t{units_kept_for_an_id});
  }
}

void Database::save_ledgers(const Batch& batch) {
  if (batch.ledgers.empty()) return;
  Statement save(*connection_, "REPLACE INTO ledgers VALUES (?, ?)");
  Statement forget(*connection_, "DELETE FROM ledgers WHERE id = ?");
  for (const auto& [id, text] : batch.ledgers) text.empty() ? run(forget, id) : run(save, id, text);
}

// Ages rise with the rows' numbers, so only the first rows need a look.
bool Database::prune(const Batch& batch, std::int64_t age) {
  const auto rows = rows_pruned_at_once + 2 * std::ssize(batch.events);
  const auto number = [&](const char* query) { return connection_->execAndGet(query).getInt64(); };
  const auto is_too_large = [&] {
    const auto over = number("PRAGMA page_count") - number("PRAGMA freelist_count") -
                      most_bytes_ / number("PRAGMA page_size");
    // Each unit's settings have a page besides, since they are never pruned.
    return over > 0 && over > number("SELECT count(*) FROM units");
  };
  const auto age_of_row = [&](const char* table, std::int64_t place) {
    Statement row(*connection_,
                  fmt::format("SELECT age FROM {} ORDER BY number LIMIT 1 OFFSET {}", table, place));
    return row.executeStep() ? row.getColumn(0).getInt64() : age;
  };
  const auto age_for_room =
      is_too_large() ? std::min(age_of_row("events", rows), age_of_row("spans", rows)) : -1;
  bool has_more = false;
  for (const auto& [table, kept_for] :
       {std::pair{"events", batch.history}, {"spans", std::max(batch.history, least_time_for_spans)}}) {
    const auto last_age_to_go = std::max(age - kept_for / 1ms, age_for_room);
    if (age_of_row(table, 0) > last_age_to_go) continue;
    const auto removed = run(
        *connection_,
        fmt::format(
            "DELETE FROM {0} WHERE age <= ? AND number IN (SELECT number FROM {0} ORDER BY number LIMIT ?)",
            table),
        last_age_to_go, rows);
    has_more = has_more || removed == rows;
  }
  return has_more;
}

std::vector<Event> Database::events(const std::string& id, EventCursor& cursor, Direction direction,
                                    int count) {
  const bool forwards = direction == Direction::forwards;
  Statement rows(*connection_,
                 fmt::format("SELECT {3}, number FROM events WHERE {0} AND (time, number) {1} (?2, ?3) "
                             "ORDER BY time {2}, number {2} LIMIT ?4",
                             id.empty() ? "?1 = ''" : "id = ?1", forwards ? '>' : '<',
                             forwards ? "ASC" : "DESC", event_columns));
  SQLite::bind(rows, id, cursor.milliseconds, cursor.number, count);
  std::vector<Event> events;
  while (rows.executeStep()) {
    cursor = {rows.getColumn(0).getInt64(), rows.getColumn(rows.getColumnCount() - 1).getInt64()};
    events.push_back(event_in(rows));
  }
  return events;
}

std::vector<StatusSpan> Database::spans(const std::string& id, const Period& period) {
  std::vector<StatusSpan> spans;
  const auto take = [&](Statement& rows) {
    while (rows.executeStep() && time_in(rows.getColumn(1)) < period.to) {
      spans.push_back({named<driver::Status>(driver::status_names, rows.getColumn(0)),
                       time_in(rows.getColumn(1)), time_in(rows.getColumn(2))});
    }
  };
  Statement ended(*connection_,
                  "SELECT status, began, ended FROM spans WHERE id = ? AND ended > ? ORDER BY ended");
  SQLite::bind(ended, id, milliseconds_of(period.from));
  take(ended);
  Statement open(*connection_,
                 "SELECT status, began, max(last_alive, ?) FROM statuses, gateway WHERE id = ?");
  SQLite::bind(open, milliseconds_of(period.alive_until), id);
  take(open);
  return spans;
}

std::vector<StoredUnit> Database::units(const std::string& id) {
  Statement rows(*connection_, fmt::format("SELECT {}, settings FROM units WHERE id = ? ORDER BY number DESC",
                                           unit_columns));
  rows.bind(1, id);
  std::vector<StoredUnit> units;
  while (rows.executeStep()) {
    auto& values = units.emplace_back(unit_in(rows)).values = rows.getColumn("settings").getString();
    if (!protocol::parse_json(values).value_or(nullptr).is_object())
      throw StoreError(StoreError::Cause::damaged, "a unit's settings make no sense");
  }
  return units;
}

driver::Homes Database::homes() {
  Statement rows(*connection_, "SELECT homes.id, value FROM homes, json_each(serials)");
  driver::Homes homes;
  while (rows.executeStep()) homes[rows.getColumn(0).getString()].push_back(rows.getColumn(1).getString());
  return homes;
}

driver::LedgerTexts Database::ledgers() {
  Statement rows(*connection_, "SELECT id, ledger FROM ledgers");
  driver::LedgerTexts ledgers;
  while (rows.executeStep()) ledgers[rows.getColumn(0).getString()] = rows.getColumn(1).getString();
  return ledgers;
}

std::vector<StoredUnit> Database::latest_units() {
  Statement rows(
      *connection_,
      fmt::format(
          "SELECT {} FROM units WHERE number IN (SELECT max(number) FROM units GROUP BY id) ORDER BY id",
          unit_columns));
  std::vector<StoredUnit> units;
  while (rows.executeStep()) units.push_back(unit_in(rows));
  return units;
}

}  // namespace planar::app
