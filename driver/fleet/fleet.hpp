// All the displays and groups of one gateway.
#pragma once

#include <map>

#include "driver/environment.hpp"
#include "driver/line/line_runner.hpp"
#include "driver/state/display_state.hpp"

namespace planar::driver {

class Display;
class Docket;
class Steward;

class Fleet {
 public:
  using Groups = std::map<std::string, std::vector<std::string>, std::less<>>;

  Fleet(Environment& environment, RunLine run_line);
  ~Fleet();

  // A display whose settings are as before, but for its labels, is left alone, and a line that is still used
  // stays open.
  void configure(std::vector<Settings> displays, Time now);
  // Cancels every request, and closes every line. The displays' states stay.
  void stop(Time now);

  const DisplayState* find(std::string_view id) const;
  const std::vector<const DisplayState*>& displays() const { return in_order_; }
  const Groups& groups() const { return groups_; }  // with their members, in the order configured
  std::size_t requests_waiting() const;
  // Whether it has too many displays for all of them to be read at once.
  bool is_large() const { return std::ssize(in_order_) > environment_.read_permits.most_at_once; }
  // For whoever publishes the states: how many displays have some that are still waiting.
  void note_backlog(std::size_t displays);

  // `id` is that of a display.
  void submit(std::string_view id, Request request, Time now);
  std::size_t requests_waiting_for(std::string_view id) const;
  std::string trouble_of(std::string_view id) const;
  // For a change to what is wanted of it. It acts on that once the work that is under way is done.
  void attend(std::string_view id, Time now, const std::function<void(Steward&)>& change);
  // Null where the configuration has never had scenes.
  const Docket* docket_of(std::string_view id) const;
  bool is_being_seen_to(std::string_view id) const;
  // These three take in what an earlier run knew, unless the display has another address since then.
  void recall(std::string_view id, const Identity& earlier);
  void recall_power(std::string_view id, EarlierPower earlier);
  void recall_values(std::string_view id, std::string json);
  // For somebody who is looking at the settings that `states` leaves out.
  void read_the_rest(std::string_view id, Time now);
  void forget_earlier_values(std::string_view id);
  void note_move(std::string_view id);

 private:
  struct RunningLine;
  struct Member {
    std::unique_ptr<Display> display;
    RunningLine* line = nullptr;
  };

  void add(Settings settings);
  void remove(const Member& member, Time now);

  Environment& environment_;
  RunLine run_line_;
  std::map<std::string, std::unique_ptr<RunningLine>> lines_;  // by address
  std::map<std::string, Member, std::less<>> members_;
  std::vector<const DisplayState*> in_order_;
  Groups groups_;
};

}  // namespace planar::driver
