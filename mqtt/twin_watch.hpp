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
  TwinWatch(Client& client, const Topics& topics, const std::string& token);

  void connected();
  bool take(const Message& message);
  bool has_seen_twin() const { return !twin_.empty(); }

 private:
  Client& client_;
  std::string name_;
  std::string topic_;
  std::string self_;
  std::string twin_;
  bool introduced_ = false;
  Time answered_at_ = long_ago;
  log::FaultLog log_;
};

}  // namespace planar::mqtt
