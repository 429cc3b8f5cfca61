// The one registry of the gateway's retained topics. It says in which order they are published, is the one
// way to have them sent again, and clears those that are no longer wanted.
//
// Messages are made only when the broker can take them, so a long absence costs no memory. Most publishers
// keep theirs in a Documents. States are too many for that, and have a compact source of their own.
#pragma once

#include <deque>
#include <memory>

#include "mqtt/client/connection.hpp"

namespace planar::mqtt {

// The order in which the backlog is sent.
enum class Rank {
  gateway,
  states,
  counts,
  groups,
  snapshots,
  online,  // all that `online` vouches for comes before this
  events,  // which alone are not retained
  clearings,
  gateway_discovery,  // the others name it as the device that they are reached through
  group_discovery,
  display_discovery,
  rare_states,
  nothing_left,
};

// Which topics the broker may lack.
struct Scope {
  std::optional<std::string>
      id{};             // just those of this display or group, or with an empty id the gateway's own
  std::string topic{};  // and of those, just this one
};
inline const Scope everything{};

struct Clearing {
  std::string id{};
  std::function<std::vector<std::string>()> topics{};  // in the order in which they are cleared
  std::function<bool()> is_wanted{};  // asked before each, since an owner may turn up during a long backlog
  // With whether the broker has taken them all. It is called again after any repeat.
  std::function<void(bool is_whole)> done{};
};

class Registry {
 public:
  // A clearing that the broker loses is repeated for this long.
  static constexpr Duration clearings_are_kept_for = 10min;

  struct Source {
    std::function<std::optional<Message>()> next;
    std::function<void(const Scope&)> resend = [](const Scope&) {};
  };
  // Relates topics to displays and groups, for those that a feature adds to the gateway's own.
  struct Layout {
    std::function<std::string_view(std::string_view topic)> id_in = [](std::string_view) {
      return std::string_view{};
    };
    std::function<std::vector<std::string>(std::string_view id)> topics_of = [](std::string_view) {
      return std::vector<std::string>{};
    };
  };

  Registry(Connection& connection, TimerQueue& timers);

  void add(Rank rank, Source source) { sources_.emplace(rank, std::move(source)); }
  void add_layout(Layout layout) { layouts_.push_back(std::move(layout)); }
  // Empty for a topic of the gateway's own.
  std::string_view id_in(std::string_view topic) const;
  std::vector<std::string> added_topics_of(std::string_view id) const;

  // For a source that has more to send.
  void wake() { connection_.wake(); }
  std::optional<Message> next();
  std::size_t handed_out() const { return handed_out_; }

  void resend(const Scope& scope);
  void resend_topic(const std::string& topic) { resend({std::string(id_in(topic)), topic}); }

  // A lost connection ends each clearing that is not done, since who owns what may change meanwhile.
  void clear(Clearing clearing);
  // For as long as it is not known which displays have left.
  void pause_clearing(bool paused);
  void disconnected();

 private:
  struct Run {
    std::shared_ptr<const Clearing> clearing;
    std::optional<std::deque<std::string>> topics{};  // that are left; filled in when its turn comes
  };

  std::optional<Message> next_clearing();
  void repeat_clearings(const Scope& scope);

  Connection& connection_;
  std::multimap<Rank, Source> sources_;
  std::vector<Layout> layouts_;
  std::deque<Run> runs_;
  std::deque<std::shared_ptr<const Clearing>> unconfirmed_;
  std::multimap<std::string, std::shared_ptr<const Clearing>> recent_;  // by id
  std::size_t handed_out_ = 0;
  bool is_paused_ = false;
  Timer forget_;
};

}  // namespace planar::mqtt
