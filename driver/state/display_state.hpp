// All that is known of one display. State is what the display said, never what was asked for.
#pragma once

#include "driver/environment.hpp"
#include "driver/state/identity.hpp"
#include "driver/state/settings.hpp"

namespace planar::driver {

class DisplayState {
 public:
  DisplayState(Settings settings, const Environment& environment);

  const Settings& settings() const { return settings_; }
  const std::string& id() const { return settings_.id; }
  const Identity& identity() const { return identity_; }
  // Empty until the display has answered or been given up on.
  std::optional<bool> online() const { return online_; }

  // Until the family is known, this is the common profile.
  const protocol::Profile& profile() const { return *profile_; }
  const protocol::ProfilePtr& shared_profile() const { return profile_; }
  bool has_family() const { return !identity_.family.empty(); }

  // Whether it has answered more than POW in this run, which only a display that is on does.
  bool has_been_read() const;
  // Null until it has been read.
  const protocol::Value* value(const protocol::Command& command) const;

  // Returns whether the value replaces a different one.
  bool record(const protocol::Command& command, protocol::Value value, Cause cause);
  // True the first time for each command, so that a value outside the table is logged once.
  bool note_oddity(const protocol::Command& command);
  void set_online(bool online);

  // Another display has taken this one's place: all is forgotten but its power.
  void replace(protocol::ProfilePtr profile, std::string model);
  // Fills in what is not known yet from what was known before a restart.
  void fill_in(const Identity& earlier);

 private:
  struct Slot {
    protocol::Value value;
    bool read = false;
    bool odd = false;
  };

  void set_identity(Identity identity);

  Settings settings_;
  const Environment& environment_;
  protocol::ProfilePtr profile_;
  Identity identity_;
  std::vector<Slot> slots_;
  std::optional<bool> online_;
};

}  // namespace planar::driver
