// Notices another running gateway that has our name. Each process says who it is as it connects, and
// answers any other that does so under the same name.
#pragma once

#include "mqtt/client.hpp"
#include "mqtt/topics.hpp"

namespace planar::mqtt {

// Different for each process.
std::string random_token();

class TwinWatch {
 public:
  TwinWatch(boost::asio::io_context& io, Client& client, const Topics& topics, const std::string& token);

  void connected();
  bool take(const Message& message);
  bool has_twin() const { return !twin_.empty(); }

 private:
  void introduce();
  void look_again();

  Client& client_;
  std::string name_;
  std::string topic_;
  std::string self_;
  std::string twin_;
  bool soon_thrown_off_ = false;  // the last time that we connected
  Time connected_at_ = long_ago;
  Time heard_at_ = long_ago;
  Alarm next_look_;
  log::FaultLog log_;
};

}  // namespace planar::mqtt
