// Tells each open page of changes, as server-sent events, and keeps the failures that a display's page lists.
// With no page open, a change costs nothing here.
#pragma once

#include "app/web/change_log.hpp"
#include "app/web/documents.hpp"
#include "app/web/tickets.hpp"

namespace planar::app {

class EventFeed final : public driver::CoreObserver {
 public:
  static constexpr std::size_t most_readers = 64;
  // A slice takes about a millisecond to make, and the displays get their turn between slices.
  static constexpr std::size_t rows_in_a_slice = 500;

  // A page is also sent the results of tickets, and the clock in place of pings.
  enum class Kind { plain, page };

  explicit EventFeed(driver::Core& core) : core_(core) { core.add(*this); }

  void configure(GatewayFacts facts);
  const GatewayFacts& facts() const { return facts_; }
  const std::deque<driver::EventPtr>& failures() const { return failures_; }  // the newest first
  Tickets& tickets() { return tickets_; }

  // The events for one more reader, who is one for as long as the result is kept. `wake` is called when there
  // are more. The result is empty where there are too many readers.
  MoreBody subscribe(std::function<void()> wake, Kind kind = Kind::plain);

  // Call this when something in facts() has changed, such as the state of the broker.
  void gateway_changed();

  void problems_changed() override { gateway_changed(); }
  void fleet_changed() override;
  void display_removed(const driver::DisplayState& /*display*/) override { log_.clear(); }
  void value_changed(const driver::DisplayState& display, const protocol::Command& command,
                     driver::Report report) override;
  void status_changed(const driver::DisplayState& display) override { changed(display); }
  void link_failure_changed(const driver::DisplayState& display) override { changed(display); }
  void programme_changed(const driver::DisplayState& display) override { changed(display); }
  void unmet_changed(const driver::DisplayState& display, const std::string& /*code*/) override {
    changed(display);
  }
  void identity_changed(const driver::DisplayState& display) override;
  void unit_changed(const driver::DisplayState& display) override {
    if (!display.is_own_unit()) changed(display);
  }
  void earlier_values_recalled(const driver::DisplayState& display) override { changed(display); }
  void noted(const driver::EventPtr& event) override;

 private:
  struct Reader {
    std::function<void()> wake;
    Kind kind = Kind::plain;
    bool is_awake = true;
    bool needs_fleet = true;
    bool needs_ping = false;
    std::size_t summary = 0;          // the digest of the one that it has
    ChangeLog::Number sent = 0;       // the last change that it was sent
    ChangeLog::Number caught_up = 0;  // the latest change when it last had them all
    std::uint64_t next_result = 0;
  };

  std::string next_events(Reader& reader);
  std::string next_rows(Reader& reader) const;
  void changed(const driver::DisplayState& display);
  void wake_soon();
  void list_every_display();
  void wake_readers();
  void ping();

  driver::Core& core_;
  const driver::Fleet& fleet_ = core_.fleet();
  GatewayFacts facts_;
  std::deque<driver::EventPtr> failures_;

  std::vector<std::weak_ptr<Reader>> readers_;
  ChangeLog log_;  // empty while there is no reader
  ChangeLog::Number seen_by_all_ = 0;
  std::string summary_;
  bool summary_is_stale_ = true;
  Tickets tickets_{core_.timers(), [this] { wake_soon(); }};
  Timer gather_{core_.timers(), [this] { wake_readers(); }};
  Timer ping_{core_.timers(), [this] { ping(); }};
};

}  // namespace planar::app
