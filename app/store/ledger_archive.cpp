#include "app/store/ledger_archive.hpp"

namespace planar::app {

LedgerArchive::LedgerArchive(driver::Core& core, Store& store, std::function<void(Duration)> write_within,
                             std::function<void()> on_stall)
    : automation_(core.automation()),
      timers_(core.timers()),
      store_(store),
      stall_(timers_, [this, on_stall = std::move(on_stall)] {
        is_stalled_ = !automation_.agenda()->scenes.empty();
        go_on_without_store();
        on_stall();
      }) {
  automation_.await_recall(std::move(write_within));
  stall_.set_in(longest_wait_at_start);
}

driver::LedgerTexts LedgerArchive::take_changes() {
  auto [texts, revisions] = automation_.take_changes();
  if (texts.empty()) return {};
  // While the disk hangs, a later write stands for the earlier ones.
  if (is_stalled_ && !unconfirmed_.empty()) {
    revisions.merge(unconfirmed_.back().revisions);
    unconfirmed_.pop_back();
  }
  unconfirmed_.push_back({store_.writes_asked() + 1, timers_.now(), std::move(revisions)});
  stall_.set_within(longest_wait);
  return texts;
}

void LedgerArchive::take_news() {
  const auto& health = store_.health();
  const bool works = health.has_file && health.failure.empty();
  if (!automation_.has_recalled()) {
    if (works) recall();
    if (!health.failure.empty()) go_on_without_store();
    return;
  }
  // What the store could not write waits there, and a file that is new has none of it.
  if (works && std::exchange(openings_, health.openings) != health.openings)
    automation_.store_everything_again();
  for (; !unconfirmed_.empty() && unconfirmed_.front().write <= store_.writes_done();
       unconfirmed_.pop_front()) {
    is_stalled_ = false;
    if (works) automation_.note_stored(unconfirmed_.front().revisions);
  }
  stall_.set(unconfirmed_.empty() || is_stalled_ ? never : unconfirmed_.front().since + longest_wait);
  automation_.set_store_works(works && !is_stalled_);
}

void LedgerArchive::recall() {
  if (std::exchange(is_recalling_, true)) return;
  store_.read([](Database& database) { return database.ledgers(); },
              [this](const Expected<driver::LedgerTexts>& stored) {
                is_recalling_ = false;
                if (!stored || !store_.health().has_file) return;
                openings_ = store_.health().openings;
                is_stalled_ = false;
                stall_.cancel();
                automation_.recall(*stored);
              });
}

}  // namespace planar::app
