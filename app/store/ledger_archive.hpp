// Keeps the automation's ledgers in the store: it recalls them, hands over their changes, and says when those
// are on the disk, or won't be soon.
#pragma once

#include "app/store/store.hpp"
#include "driver/fleet/core.hpp"

namespace planar::app {

class LedgerArchive {
 public:
  // For this long, an override waits for the disk. Then it runs without.
  static constexpr Duration longest_wait = 5s;
  // Opening the file takes several syncs.
  static constexpr Duration longest_wait_at_start = 15s;

  // `write_within` asks for a batch, and `on_stall` for is_stalled() to be looked at.
  LedgerArchive(driver::Core& core, Store& store, std::function<void(Duration)> write_within,
                std::function<void()> on_stall);

  // Call it once the store has its file.
  void recall();
  // For the batch that is about to be written.
  driver::LedgerTexts take_changes();
  // Call it whenever the store has news.
  void take_news();
  // For a state directory that can't be had.
  void go_on_without_store() {
    stall_.cancel();
    automation_.set_store_works(false);
  }
  bool is_stalled() const { return is_stalled_; }

 private:
  struct Unconfirmed {
    std::uint64_t write = 0;
    Time since{};
    driver::Automation::Revisions revisions{};
  };

  driver::Automation& automation_;
  TimerQueue& timers_;
  Store& store_;
  std::deque<Unconfirmed> unconfirmed_;
  int openings_ = 0;
  bool is_recalling_ = false;
  bool is_stalled_ = false;
  Timer stall_;
};

}  // namespace planar::app
