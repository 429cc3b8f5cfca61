// Clears retained topics that no longer mean anything: all of a display that has left the configuration,
// and the states that a display's new model lacks.
#pragma once

#include <set>

#include "driver/fleet.hpp"
#include "mqtt/peers.hpp"
#include "mqtt/retained_reader.hpp"
#include "mqtt/twin_watch.hpp"

namespace planar::mqtt {

class Sweeper {
 public:
  // Longer than a reconnect's back-off, so that a twin, or the display's new gateway, has time to speak up.
  static constexpr Duration grace = 6s;

  // Gives a display's topics outside the base topic.
  using OtherTopics = std::function<std::vector<std::string>(std::string_view id)>;

  Sweeper(boost::asio::io_context& io, Client& client, RetainedReader& reader, const driver::Fleet& fleet,
          const Peers& peers, const TwinWatch& twins, Topics topics, OtherTopics other_topics);

  // Nothing is cleared until the broker has been asked again who owns the display.
  void suspect(const std::string& id);
  void connected();
  void disconnected();

 private:
  struct Found {
    std::string owner;
    std::set<std::string> commands;
  };

  void sweep_some();
  void sweep(const std::string& id, const Found& found);

  Client& client_;
  RetainedReader& reader_;
  const driver::Fleet& fleet_;
  const Peers& peers_;
  const TwinWatch& twins_;
  Topics topics_;
  OtherTopics other_topics_;
  std::map<std::string, Time> suspects_;  // each with the time from which it may be swept
  std::map<std::string, Found, std::less<>> found_;
  Alarm alarm_;
};

}  // namespace planar::mqtt
