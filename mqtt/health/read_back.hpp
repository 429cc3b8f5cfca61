// Checks that the broker has stored our retained messages, by subscribing to them and comparing the replay.
//
// A small site has every topic checked, and a large one a sample. What is missing is sent again, at QoS 1. A
// loss during a burst is taken to mean that the broker throttles: sending is slowed, and from then on
// everything is checked. A topic that is lost again and again, even at a low rate, is reported as refused.
#pragma once

#include <unordered_map>

#include "mqtt/health/refusals.hpp"

namespace planar::mqtt {

class ReadBack final : public Feature {
 public:
  // Whether another gateway may write the display's topics too. The id is empty for the gateway's own topics.
  using IsContested = std::function<bool(std::string_view id)>;

  ReadBack(Hub& hub, Refusals& refusals, IsContested is_contested);

  void disconnected() override;

  void received(const Message& message) override;

 private:
  enum class Stage { due, asked, to_be_sent_again };
  struct Check {
    std::size_t payload = 0;
    std::size_t size = 0;
    Stage stage = Stage::due;
    Time due_at{};
    bool is_cleared = false;
    Fetcher::Handle fetch{};  // while it is asked for
    bool was_lost = false;
    int misses = 0;   // replays that lacked the message since it was last sent
    int strikes = 0;  // losses that throttling doesn't explain
    int rate = 0;     // retained messages a second, at the time that this one was sent
    int slowdowns = 0;
  };
  // A kind of topic, and whether the message is large. Large ones are judged apart, since a size limit
  // refuses only those.
  using Class = std::pair<std::string, bool>;
  enum class Standing { unproven, proven, refused };

  // All of this is reset when the connection ends.
  struct State {
    std::unordered_map<std::string, Check> checks{};
    std::multimap<Time, std::string> due{};
    std::map<Class, Standing> classes{};
    std::size_t asked = 0;
    Time budget_from = long_ago;
    std::size_t unchecked = 0;
    bool checks_everything = false;
    bool resending_has_helped = false;
    int pace = 0;
    int slowdowns = 0;
    int slowdowns_made_up_for = -1;
    Time second_from = long_ago;
    std::array<int, 2> sent_by_second{};
  };

  void sent(const Message& message);
  Class class_of(const std::string& topic, std::size_t size) const;
  Attempt attempt_of(const std::string& topic, const Check& check) const;
  int count_towards_rate();
  bool is_worth_checking(const Message& message);
  void plan(const std::string& topic, Check& check, Duration delay);
  void ask_for_those_due();
  void end_fetch(Check& check);
  void answered(const std::string& topic, Fetched::Outcome outcome);
  void confirm(const std::string& topic);
  void lost(const std::string& topic, Check& check);
  void make_up_for_the_unchecked();

  Refusals& refusals_;
  IsContested is_contested_;
  const std::array<std::string, 2> private_topics_{topics_.gateway_bookmark(), topics_.gateway_instance()};
  State state_;
  Timer next_ask_{hub_.timers(), [this] { ask_for_those_due(); }};
};

}  // namespace planar::mqtt
