// The store's tables, and every statement on them. Each call blocks, and throws where it fails: see
// StoreError::current().
#pragma once

#include "app/store/database_file.hpp"
#include "app/store/records.hpp"

namespace planar::app {

class Database {
 public:
  static constexpr std::size_t units_kept_for_an_id = 5;

  // Past `most_bytes`, the oldest events and spans go, whatever their age.
  explicit Database(Connection connection, std::int64_t most_bytes = 0);
  ~Database();

  // Ends the statuses and runs that the last run left open, at its last sign of life. Call it before the
  // first write.
  void begin_run();
  // Returns whether there is more to prune than one transaction should.
  bool write(const Batch& batch);
  // Whether its file was renamed or deleted since it was opened.
  bool has_moved() const;
  // Moves all that the write-ahead log has into the file.
  void empty_log();
  // For a damaged file, which must be kept as it is.
  void write_nothing_on_closing();

  // Up to `count` events beyond the cursor, which it moves past them. An empty `id` is for every display.
  std::vector<driver::Event> events(const std::string& id, EventCursor& cursor, Direction direction,
                                    int count);
  // In order. They may reach beyond the period.
  std::vector<StatusSpan> spans(const std::string& id, const Period& period);
  // The latest first.
  std::vector<StoredUnit> units(const std::string& id);
  // The latest of each id, without its values.
  std::vector<StoredUnit> latest_units();
  driver::Homes homes();
  driver::LedgerTexts ledgers();

 private:
  void change_statuses(const Batch& batch, std::int64_t age);
  void save_units(const Batch& batch);
  void save_ledgers(const Batch& batch);
  bool prune(const Batch& batch, std::int64_t age);

  Connection connection_;
  std::int64_t most_bytes_;
};

}  // namespace planar::app
