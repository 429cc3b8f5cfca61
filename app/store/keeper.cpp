#include "app/store/keeper.hpp"

#include <SQLiteCpp/Database.h>

namespace planar::app {

void Keeper::use(std::filesystem::path file) {
  path_ = std::move(file);
  open();
}

bool Keeper::write(Batch batch) {
  until_next_try_ -= batch.running;
  if (file_ && file_->has_moved()) leave_moved_file();
  if (!file_ && !path_.empty() && until_next_try_ <= Duration{}) open();
  if (!file_) {
    bool has_more = false;
    // Only a lack of memory can fail this.
    if (const auto kept = read([&](Database& memory) { has_more = memory.write(batch); }); !kept)
      health_.failure = kept.error();
    if (awaits_file_) unwritten_.append(std::move(batch));
    return has_more;
  }
  unwritten_.append(std::move(batch));
  if (health_.is_behind && until_next_try_ > Duration{}) return false;
  try {
    const bool has_more = file_->write(unwritten_);
    unwritten_ = {};
    if (health_.is_behind) ++health_.openings;
    health_.failure.clear();
    health_.is_behind = false;
    return has_more;
  } catch (...) {
    note_failure(StoreError::current());
    return false;
  }
}

Expected<void> Keeper::read(const std::function<void(Database&)>& step) {
  try {
    step(file_ ? *file_ : memory());
    return {};
  } catch (...) {
    const auto error = StoreError::current();
    if (file_ && error.cause == StoreError::Cause::damaged) note_failure(error);
    return fail("the store could not be read: {}", error.what());
  }
}

Database& Keeper::memory() {
  return memory_ ? *memory_ : memory_.emplace(open_in_memory(), most_bytes_in_memory);
}

void Keeper::open() {
  try {
    file_.emplace(open_to_write(path_), most_bytes_in_a_file).begin_run();
    memory_.reset();
    health_.failure.clear();
    health_.is_behind = false;
    ++health_.openings;
  } catch (...) {
    note_failure(StoreError::current());
    file_.reset();
    health_.is_behind = false;
  }
}

// Its log still has the old name, and would be played onto any file that has taken its place.
void Keeper::leave_moved_file() {
  try {
    file_->empty_log();
  } catch (const std::exception&) {
    std::error_code ignored;
    std::filesystem::remove(std::filesystem::path(path_) += "-wal", ignored);
  }
  file_->write_nothing_on_closing();
  file_.reset();
}

void Keeper::note_failure(const StoreError& error) {
  until_next_try_ = between_tries;
  health_.failure = fmt::format("{} can't be written: {}", path_.string(), error.what());
  if (error.cause == StoreError::Cause::damaged) set_aside(error);
  health_.is_behind = file_.has_value();
}

// The next write begins a new file, unless the last one was damaged too: a failing disk must not be filled
// with them.
void Keeper::set_aside(const StoreError& error) {
  constexpr Duration between_new_files = 1h;
  if (file_) file_->write_nothing_on_closing();
  file_.reset();
  try {
    const auto aside = move_aside(path_);
    until_next_try_ = health_.damage.empty() ? Duration{} : between_new_files;
    health_.damage = fmt::format("{} is damaged ({}), and was moved to {}", path_.string(), error.what(),
                                 aside.filename().string());
    health_.failure = until_next_try_ == Duration{} ? "" : health_.damage;
  } catch (const std::filesystem::filesystem_error& refusal) {
    health_.failure = fmt::format("{} is damaged ({}), and can't be moved aside: {}", path_.string(),
                                  error.what(), refusal.code().message());
  }
}

}  // namespace planar::app
