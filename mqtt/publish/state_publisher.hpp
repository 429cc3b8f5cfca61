// Publishes each display's states and their numbers, its availability, status and info. As a source of the
// Registry it keeps one flag for each topic, so that it stays small however long the broker is away, and only
// the newest value is ever sent.
//
// A large fleet's topics take a while, so they go in tiers: every display's power and status, then its info
// and the settings of the fast poll, and the rest after all other retained topics.
#pragma once

#include <deque>
#include <unordered_map>

#include "mqtt/ownership/trimmer.hpp"
#include "mqtt/requests/loop_guard.hpp"

namespace planar::mqtt {

class StatePublisher final : public Feature, public RecallObserver {
 public:
  StatePublisher(Hub& hub, LoopGuard& loop_guard, const Trimmer& trimmer);

  // These hold back the display's states and availability, and then send them all. A value that a user's
  // request has asked for is published all the same.
  void withhold(const driver::DisplayState& display) { pending_[&display].is_withheld = true; }
  void release(const driver::DisplayState& display);

  void disconnected() override { fleet_.note_backlog(0); }
  void display_added(const driver::DisplayState& display) override { resend(display); }
  void labels_changed(const driver::DisplayState& display) override { identity_changed(display); }
  void display_removed(const driver::DisplayState& display) override { pending_.erase(&display); }
  void value_changed(const driver::DisplayState& display, const protocol::Command& command,
                     driver::Report report) override;
  void followed_changed(const driver::DisplayState& display, const driver::Followed& /*before*/) override {
    resend(display);
  }
  void availability_changed(const driver::DisplayState& display) override {
    auto& pending = mark_pending(display, Tier::power);
    pending.availability = true;
    if (pending.info) mark_pending(display, Tier::everyday);
  }
  void was_looked_for(const driver::DisplayState& display) override {
    mark_pending_in_each_tier(display).awaits_old_info = false;
  }
  void status_settled(const driver::DisplayState& display) override {
    auto& pending = mark_pending(display, Tier::power);
    pending.status = pending.numeric_status = pending.has_status = true;
  }
  void identity_changed(const driver::DisplayState& display) override {
    mark_pending(display, Tier::everyday).info = true;
  }
  void identity_read(const driver::DisplayState& display) override { mark_pending(display, Tier::everyday); }
  void identity_settled(const driver::DisplayState& display) override {
    mark_pending(display, Tier::everyday).is_settled = true;
  }

 private:
  enum class Tier : std::size_t { power, everyday, rest };
  enum class Form : std::size_t { state, number };
  static constexpr std::size_t forms = 2;
  static constexpr std::array tiers{Tier::power, Tier::everyday, Tier::rest};

  // Which of one display's topics are yet to be published.
  struct Pending {
    bool info = false;
    bool availability = false;
    bool status = false;
    bool numeric_status = false;
    std::vector<bool> values;     // by command, and then by Form
    std::size_t first_value = 0;  // no flag is set for a command before this index
    bool is_settled = false;      // the info is held back until identity_settled()
    bool has_status = false;      // the status is held back until status_settled()
    std::array<bool, tiers.size()> awaits_turn{};
    bool awaits_old_info = true;  // which may show that it is another model now
    bool is_withheld = false;
  };

  std::optional<Message> next_state();
  std::optional<Message> next_rare_state();
  void resend(const Scope& scope);
  void resend(const driver::DisplayState& display);
  Pending& mark_pending(const driver::DisplayState& display, Tier tier);
  Pending& mark_pending_in_each_tier(const driver::DisplayState& display);
  void mark_pending(const driver::DisplayState& display, const protocol::Command& command);
  std::optional<Message> next_in(Tier tier);
  std::optional<Message> next_of(const driver::DisplayState& display, Pending& pending, Tier up_to) const;
  std::optional<Message> take_value(const driver::DisplayState& display, Pending& pending, Tier up_to) const;
  // Empty where the command has no value yet, or no such form.
  std::optional<Message> message_for(const driver::DisplayState& display, const protocol::Command& command,
                                     Form form) const;
  static void set_flags(Pending& pending, const protocol::Command& command, bool is_pending);

  LoopGuard& loop_guard_;
  const Trimmer& trimmer_;
  std::unordered_map<const driver::DisplayState*, Pending> pending_;
  std::array<std::deque<const driver::DisplayState*>, tiers.size()> turns_;
};

}  // namespace planar::mqtt
