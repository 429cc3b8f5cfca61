// Decides what a display does when no request needs it: search for it, wait out its warm-up, identify it, or
// read the next setting that is due.
#pragma once

#include "driver/commands/reader.hpp"
#include "driver/polling/poll_plan.hpp"
#include "driver/polling/read_permit.hpp"

namespace planar::driver {

class Poller final : public Rereads {
 public:
  // `wake_soon` asks for update_permit() to be called.
  Poller(Channel& channel, ReadPermits& permits, std::function<void()> wake_soon);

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

  // Starts over, with the commands of the profile that the display has now.
  void plan_for_profile();
  void reread_everything() { plan_.refresh_all(); }
  void reread(const protocol::Command& command) override { plan_.refresh(command.read_with); }
  void reread_effects_of(const protocol::Command& command) override;
  void read_often(const std::vector<const protocol::Command*>& commands) override;

 private:
  Task<> search();
  Task<> poll(PollPlan::Item item, Reader& reader);
  bool polls_power_only() const { return channel_.phase() != Phase::on || !state().is_cleared(); }
  const DisplayState& state() const { return channel_.state(); }

  Channel& channel_;
  PollPlan plan_;
  ReadPermit permit_;
  Time search_at_ = long_ago;
};

}  // namespace planar::driver
