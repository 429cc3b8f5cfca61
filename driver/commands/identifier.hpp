// Finds out a display's family: from its model name, or else from commands that only one family has. It also
// notices when another display has taken its place. It only ever reads.
#pragma once

#include "driver/commands/family_check.hpp"
#include "driver/commands/unit_check.hpp"
#include "driver/exchange/query.hpp"

namespace planar::driver {

// What to tell the user of a display that is taken for one of this family, but is not confirmed.
std::string look_alike_warning(const protocol::Profile& profile);

class Identifier {
 public:
  class Listener {
   public:
    virtual ~Listener() = default;
    // The state has been emptied for a display that is new to us, and may have another profile.
    virtual void display_replaced() = 0;
    // The display has given the serial number that it should, or one that nothing speaks against.
    virtual void unit_accepted(const protocol::Command& command, protocol::ByteView serial) = 0;
  };

  Identifier(DisplayState& state, Channel& channel, Listener& listener)
      : state_(state), channel_(channel), listener_(listener) {}

  // Fails only where another unit than the expected one answers. A display that is off can't be asked.
  Task<Outcome<void>> await_unit();
  bool owes_unit_check() const { return unit_.is_owed(); }
  // Succeeds once the display is on, it is the right unit, and state.profile() is known to be its profile.
  Task<Outcome<void>> await_identified();
  // Carries the query out. Before each try it waits for the display to be identified, so that nothing is
  // sent to a display that it wasn't meant for.
  Task<Outcome<protocol::Bytes>> when_identified(Query query);
  // A display that gives no name we know is confirmed by the reads that it answers, which polls make anyway.
  // Call the first with each command that it has answered, and the second after any exchange.
  void note_answer(const protocol::Command& command) { check_.answered(command.code); }
  void update_confirmation();
  // False for a while after a failure.
  bool may_try_again() const {
    return unit_.is_due() || (state_.unit() != Unit::wrong && channel_.now() >= retry_at_);
  }

  // Call it when the display may have been swapped. Nothing but POW and the identifying reads is then sent
  // until it has been identified again, unless there is nothing to check a configured model against.
  void doubt(Doubt doubt);
  void mind_pin(UnitCheck::Work work) { unit_.mind_pin(work); }
  // Call it with each value before that is recorded. A new model name or serial number shows a swap, or a
  // wrong unit.
  void check_for_swap(const protocol::Command& command, const protocol::Value& value);
  // Takes over what an earlier run knew, so that a display met in standby is announced as it was before.
  void recall(const Identity& earlier);

 private:
  Task<Outcome<void>> await_confirmed();
  Task<> ask_again_for_what_it_lacked();
  Task<> check_unit();
  void doubt_family();
  void begin_check();
  Task<> identify();
  Task<std::string> read_model_name();
  Task<Outcome<protocol::Bytes>> probe(const protocol::Command& command, int tries);
  Task<bool> is_still_of_family();
  Task<protocol::ProfilePtr> find_family_by_probes();
  void check_configured_model(const std::string& name);
  bool shows_another_display(const protocol::Command& command, const protocol::Value& value) const;
  // `is_sure` where the display's name or the configuration gives the family.
  void accept(const protocol::ProfilePtr& profile, const std::string& model, bool is_sure = true);
  void start_afresh(protocol::ProfilePtr profile, std::string model);

  DisplayState& state_;
  Channel& channel_;
  Listener& listener_;
  // Where `model` is configured: what the display first called itself. Only another name overrules `model`.
  std::string first_name_;
  Time retry_at_ = long_ago;
  UnitCheck unit_{state_, channel_};
  FamilyCheck check_;
  Time ask_again_at_ = long_ago;
  bool has_passed_check_ = false;
  bool has_warned_of_look_alike_ = false;
};

}  // namespace planar::driver
