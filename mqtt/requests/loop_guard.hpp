// Breaks the loop of a client that sends each state back as a set, as a dashboard switch can. Each set
// publishes the state, so it would never end, and would undo what others set.
//
// A person or a script may repeat a value too, and must not be refused. So a suspected topic is put to a
// test: its state is held back for a moment. A loop then falls silent, and starts again with the state. Only
// after several such rounds are its echoes refused, and that ends once a state is not sent back.
#pragma once

#include <deque>

#include "mqtt/hub/hub.hpp"
#include "protocol/profile/intent.hpp"

namespace planar::mqtt {

class LoopGuard final : public Feature {
 public:
  using Feature::Feature;

  // Call it for each set of one value. It returns false for an echo that must not be carried out.
  bool admits(const driver::DisplayState& display, const driver::Entry& set, const std::string& topic);
  // Call it before publishing a state. Where it returns false, `publish` is called for that state later.
  bool lets_out(const driver::DisplayState& display, const protocol::Command& command);
  std::function<void(const driver::DisplayState&, const protocol::Command&)> publish;

  void display_removed(const driver::DisplayState& display) override;

 private:
  enum class Stage { watching, holding, listening, proven };
  struct Published {
    std::string value;
    Time at;
  };
  struct Watch {
    Stage stage = Stage::watching;
    Time stage_began{};
    Time due_at = never;  // the end of a hold, or when a quiet topic is forgotten
    std::deque<Published> unechoed{};
    Duration lag{};  // the longest that an echo has taken
    int echoes = 0;  // in a row while watching, and then one for each round of the test
    bool is_state_owed = false;
  };
  using Key = std::pair<const driver::DisplayState*, std::string>;  // with the command's code

  bool take_echo(Watch& watch, const std::string& value) const;
  void enter(const Key& key, Watch& watch, Stage stage);
  void take_turns();

  std::map<Key, Watch> watches_;
  Timer next_turn_{hub_.timers(), [this] { take_turns(); }};
};

}  // namespace planar::mqtt
