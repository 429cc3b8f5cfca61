// Gathers what the core tells of into batches for the store, and gives the displays back what it knew of
// them.
#pragma once

#include "app/store/ledger_archive.hpp"
#include "driver/fleet/core.hpp"

namespace planar::app {

class Archivist final : public driver::CoreObserver {
 public:
  // With a slider's pause, this stays within the two seconds that a crash may lose.
  static constexpr Duration time_to_gather = 500ms;
  static constexpr Duration between_signs_of_life = 1min;

  struct Options {
    bool has_folder = false;
    bool has_broker = false;  // which then recalls each display's identity and power
  };

  Archivist(driver::Core& core, Store::Post post, Options options);

  void keep_for(Duration history) { history_ = history; }
  void use(const std::filesystem::path& file);
  // For a state directory that can't be had.
  void go_on_without_folder() { ledgers_->go_on_without_store(); }
  // What follows from a store that has failed, to go after the cause.
  std::string consequences_of_failure() const;
  // The store, once it has been given all that has happened, and this display's settings.
  Store& store(std::string_view id = {});
  // Now, unless the store is behind.
  WallTime alive_until() const;
  // Hands over the last batch.
  void stop();

  void noted(const driver::EventPtr& event) override;
  void happened(const driver::DisplayState& display, const driver::Event& step) override;
  void value_changed(const driver::DisplayState& display, const protocol::Command& command,
                     driver::Report report) override;
  void status_changed(const driver::DisplayState& display) override;
  void forgetting(const driver::DisplayState& display) override { save_settings(display); }
  void display_removed(const driver::DisplayState& display) override;
  void fleet_changed() override;

 private:
  struct Unsaved {
    WallTime on_until{};
    std::string last_change_at_display{};  // the command whose change makes the display say which unit it is
  };

  WallTime wall_time() const { return core_.environment().wall_time(); }
  void settings_changed(const driver::DisplayState& display);
  void save_settings(const driver::DisplayState& display);
  void save_some_settings();
  void add(StatusChange change);
  void restate_statuses();
  void notice_jump_of_clock();
  void write();
  void take_news();
  void report_health();
  void recall_units();
  void recall_values();

  driver::Core& core_;
  driver::Fleet& fleet_ = core_.fleet();
  TimerQueue& timers_ = core_.timers();
  Options options_;
  Duration history_{};

  Batch batch_;
  std::map<const driver::DisplayState*, Unsaved> unsaved_;
  std::vector<std::string> unread_;  // ids whose earlier values are to be looked up
  Time written_at_ = timers_.now();
  Time waiting_since_ = never;  // for the store to finish a write
  std::pair<Time, WallTime> clocks_{timers_.now(), wall_time()};
  bool has_recalled_homes_ = false;  // until then, they must not be overwritten
  StoreHealth known_health_;
  std::string reported_failure_;

  Timer write_{timers_, [this] { write(); }};
  Timer save_{timers_, [this] { save_some_settings(); }};
  Timer recall_{timers_, [this] { recall_values(); }};
  Store store_;
  std::optional<LedgerArchive> ledgers_;  // where there is a folder
};

}  // namespace planar::app
