// All that is known of one display. State is what the display said, never what was asked for.
#pragma once

#include <boost/smart_ptr/intrusive_ptr.hpp>
#include <boost/smart_ptr/intrusive_ref_counter.hpp>

#include "driver/state/followed.hpp"
#include "driver/state/identity.hpp"
#include "driver/state/observer.hpp"
#include "driver/state/programme.hpp"
#include "driver/state/settings.hpp"
#include "driver/state/status.hpp"
#include "driver/state/time_zone.hpp"
#include "protocol/profile/value.hpp"

namespace planar::driver {

// What an earlier run left on record of a display's power.
enum class EarlierPower { said_off, asleep, offline };

// A setting that the gateway should keep, and can't.
struct Unmet {
  std::string code;
  std::string wanted;
  std::string cause;
  Origin origin{Source::hold};

  bool operator==(const Unmet&) const = default;
};

class DisplayState {
 public:
  DisplayState(Settings settings, const Observers& observers);

  const Settings& settings() const { return settings_; }
  const std::string& id() const { return settings_.id; }
  // `settings` may differ only in its labels.
  void relabel(Settings settings);
  const Identity& identity() const { return identity_; }
  // Empty until the display has answered or been given up on.
  std::optional<bool> online() const { return online_; }
  std::optional<Status> status() const { return status_; }

  // Until the family is known, this is the common profile.
  const protocol::Profile& profile() const { return *profile_; }
  const protocol::ProfilePtr& shared_profile() const { return profile_; }
  bool has_family() const { return !identity_.family.empty(); }

  // False for a command of an earlier profile, which a job may still hold after the display was swapped.
  bool has(const protocol::Command& command) const {
    return command.index < profile_->commands.size() && &profile_->commands[command.index] == &command;
  }
  // Whether profile() is known to be that of the display which is there now. A family that is only
  // remembered, from before a restart or a lost link, is not enough. The Identifier sets this.
  bool is_identified() const { return is_identified_; }
  void set_identified(bool identified) { is_identified_ = identified; }
  Unit unit() const { return unit_; }
  // The serial number that was last given at its address, which is a stranger's while unit() is `wrong`.
  const std::string& answering_serial() const { return answering_serial_; }
  void set_unit(Unit unit, std::optional<std::string> answering_serial = std::nullopt);
  // Whether what answers may be published under this id. A pinned display must have given its serial number.
  bool is_own_unit() const {
    return !settings_.is_pinned() || unit_ == Unit::presumed || unit_ == Unit::confirmed;
  }
  // Whether it may be sent more than POW and the reads that identify it.
  bool is_cleared() const { return is_identified_ && (unit_ == Unit::confirmed || unit_ == Unit::nameless); }
  // Whether it has answered more than POW in this run, which only a display that is on does.
  bool has_been_read() const;
  // Whether it is waiting its turn in a large fleet to read its serial number, firmware and MAC address.
  bool awaits_identity() const { return awaits_identity_; }
  void set_awaits_identity(bool awaits);
  const Followed& followed() const { return followed_; }
  // These codes are followed too, in place of those of the last call. Returns whether that changed anything.
  bool follow_too(std::vector<std::string> codes);
  // Null until it has been read.
  const protocol::Value* value(const protocol::Command& command) const;
  // It moves on whenever a value changes.
  std::uint32_t revision() const { return revision_; }
  // From now on, the time of each reading of the setting is kept. That is for those of which something is
  // wanted.
  void watch(const std::string& code);
  bool watches_any() const { return !readings_.empty(); }
  // Empty until it has been read while watched.
  std::optional<WallTime> read_at(const std::string& code) const;
  void note_reading(const std::string& code, const WallClock& wall_time);
  // What an earlier run last knew, as a JSON object, until the display has been read anew. Else empty.
  const std::string& earlier_values() const { return earlier_values_; }
  void recall_values(std::string json);
  void forget_earlier_values() { earlier_values_ = std::string(); }

  // Whether the last that it said of its power was OFF, or it was told OFF since then and didn't answer.
  bool was_last_off() const { return was_last_off_; }
  // The same, unless an attempt to turn it on has failed since then.
  bool is_known_off() const { return was_last_off_ && !wake_failed_; }
  // This counts only while this run has heard nothing of its power. The order of calls doesn't matter.
  void recall_power(EarlierPower earlier);
  // POW ON could not even be sent. Its power is as it was, but it is now lost rather than asleep.
  void note_failed_wake() { wake_failed_ = true; }
  // A write of POW got no reply, so its state is None until the display reports it.
  void forget_power(bool was_told_on);
  // Returns whether the value replaces a different one.
  bool record(const protocol::Command& command, protocol::Value value, Report report,
              const Origin& origin = {});
  // Tells the observers of the value again, for a user who asked for it. It must have been read.
  void report_for_request(const protocol::Command& command) const;
  // True the first time for each command, so that a value outside the table is logged once.
  bool note_value_outside_table(const protocol::Command& command);

  // Whether the display's clock was more than a minute out, or showed an impossible date, when last read.
  bool clock_is_wrong() const { return clock_is_wrong_; }
  void set_clock_is_wrong(bool wrong) { clock_is_wrong_ = wrong; }
  // Null where the configuration has no scenes.
  const Programme* programme() const { return programme_.get(); }
  void set_programme(std::optional<Programme> programme);

  const std::vector<Unmet>& unmet() const { return unmet_; }
  void note_unmet(Unmet setting);
  void note_met(const std::string& code);
  // Why the link is down, or a clue to the last silence. Empty where nothing is known.
  const std::string& link_failure() const { return link_failure_; }
  void set_link_failure(const std::string& cause);
  void tell(const Event& event) const;

  // Whether it has another address than it last had, so that nothing known of it from before still holds.
  bool has_moved() const { return has_moved_; }
  void note_move() { has_moved_ = true; }

  void set_confirmed(bool confirmed);
  void set_online(bool online);
  // With no `origin`, it only corrects the first status, and is no event.
  void set_status(Status status, const std::optional<Origin>& origin);

  // Another display has taken this one's place: all is forgotten but its power.
  void replace(protocol::ProfilePtr profile, std::string model);
  // Fills in what is not known yet from what was known before a restart.
  void fill_in(const Identity& earlier);

 private:
  struct Held : boost::intrusive_ref_counter<Held> {
    explicit Held(protocol::Value held) : value(std::move(held)) {}
    protocol::Value value;
  };
  struct Watched {
    std::string code;
    std::optional<WallTime> read_at{};
  };
  // Null until the value has been read. A shared_ptr is twice the size, and each command has one.
  using Slot = boost::intrusive_ptr<const Held>;

  static Slot hold(const protocol::Command& command, protocol::Value value);
  void set_identity(Identity identity);
  void tell_of_change(const protocol::Command& command, const protocol::Value& before,
                      const Origin& origin) const;

  Settings settings_;
  const Observers& observers_;
  protocol::ProfilePtr profile_;
  Identity identity_;
  std::vector<std::string> also_followed_;
  Followed followed_{*profile_, settings_};
  std::vector<Slot> slots_;
  std::vector<std::size_t> outside_table_;
  std::vector<Unmet> unmet_;
  std::vector<Watched> readings_;
  std::unique_ptr<Programme> programme_;
  std::string earlier_values_;
  std::string answering_serial_;
  std::string link_failure_;
  Slot forgotten_power_;
  std::optional<bool> online_;
  std::optional<Status> status_;
  std::uint32_t revision_ = 0;
  Unit unit_ = Unit::unchecked;
  bool has_moved_ = false;
  bool is_identified_ = has_family();
  bool awaits_identity_ = false;
  bool clock_is_wrong_ = false;
  bool was_last_off_ = false;
  bool wake_failed_ = false;
};

// Whether a setting of which `wanted_by` wants something is polled, so that its state can show that to be
// met.
inline bool state_is_current(const DisplayState& display, const protocol::Command& command,
                             const Origin& wanted_by) {
  return display.followed().has(command) || wanted_by.source == Source::override;
}

// Whether its value changes by itself.
bool is_of_the_clock(const protocol::Command& command, const protocol::Profile& profile);

// For a display whose unit() is `wrong`: both serial numbers.
std::string describe_wrong_unit(const DisplayState& display);

}  // namespace planar::driver
