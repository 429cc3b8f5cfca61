// Reads what the broker has retained. MQTT doesn't say when a replay is over, so a message of our own
// follows the subscriptions: once it comes back, so has all that was retained.
#pragma once

#include <list>

#include "mqtt/client.hpp"

namespace planar::mqtt {

class RetainedReader {
 public:
  struct Reading {
    std::vector<std::string> filters{};
    std::function<void(const Message&)> each{};
    // `complete` is false where our own message never came back. A lost connection drops the reading.
    std::function<void(bool complete)> done{};
  };

  // `token` sets our marks apart from those of others on `mark_topic`.
  RetainedReader(boost::asio::io_context& io, Client& client, std::string mark_topic, std::string token);

  void connected() { client_.subscribe(mark_topic_); }
  void disconnected();
  void read(Reading reading);
  // Whether the message was for a reading.
  bool take(const Message& message);

 private:
  void finish_first(bool complete);

  Client& client_;
  std::string mark_topic_;
  std::string token_;
  std::size_t marks_ = 0;
  std::list<std::pair<std::string, Reading>> readings_;  // each with its mark
  Alarm give_up_;
  log::FaultLog log_;
};

}  // namespace planar::mqtt
