// Decides what a display does when no request needs it: search for it, wait out its warm-up, identify it, or
// read the next setting that is due.
#pragma once

#include "driver/commands/reader.hpp"
#include "driver/polling/daily_read.hpp"
#include "driver/polling/poll_plan.hpp"
#include "driver/polling/read_permit.hpp"
#include "driver/state/circumstances.hpp"

namespace planar::driver {

class Poller final : public Rereads {
 public:
  // `wake_soon` asks for update_permit() to be called.
  Poller(Channel& channel, const Circumstances& circumstances, ReadPermits& permits,
         std::function<void()> wake_soon);

  // False for a display that is spoken to only on request.
  bool is_enabled() const { return state().settings().poll != Duration{}; }
  // True until the first try to reach the display has ended. In a large fleet that try may have to wait for a
  // permit.
  bool is_untried() const;
  bool has_read_everything() const { return plan_.stale_count() == 0; }
  bool is_kept_from_identity() const { return permit_.delays_essentials(); }

  // The job that is due, if any. It only reads, so it may be dropped between two exchanges.
  std::optional<Task<>> next_job(Identifier& identifier, Reader& reader);
  // When next_job() may have one, for a display that has been tried.
  Time deadline() const;
  // Call it after every event and at permit_deadline(), so that a permit is asked for and given back
  // promptly.
  void update_permit();
  Time permit_deadline() const { return permit_.deadline(); }

  void plan_anew() override;
  void reread_everything();
  // For somebody who is looking at the settings that are not followed. Those that may be out of date are
  // read.
  void read_the_rest();
  void reread(const protocol::Command& command) override { plan_.refresh(command.read_with); }
  void reread_effects_of(const protocol::Command& command) override;
  void read_often(const std::vector<const protocol::Command*>& commands) override;

 private:
  Task<> search();
  Task<> poll(PollPlan::Item item, Reader& reader);
  bool polls_power_only() const { return channel_.phase() != Phase::on || !state().is_cleared(); }
  bool reads_daily() const;
  // The first item from there on that only read_the_rest() and the daily read take.
  std::optional<PollPlan::Item> next_of_the_rest(PollPlan::Item from) const;
  const DisplayState& state() const { return channel_.state(); }

  Channel& channel_;
  const Circumstances& circumstances_;
  PollPlan plan_;
  DailyRead daily_;
  ReadPermit permit_;
  Time search_at_ = long_ago;
  Time rest_is_fresh_until_ = long_ago;
};

}  // namespace planar::driver
