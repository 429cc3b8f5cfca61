// Reads the state of every display from the broker's retained topics, as any client may.
#pragma once

#include <map>

#include "mqtt/retained_reader.hpp"
#include "mqtt/topics.hpp"

namespace planar::mqtt {

class FleetSurvey final : ClientEvents {
 public:
  // Each is empty where the broker doesn't have it.
  struct Display {
    std::string availability;  // `offline` as well while its gateway is
    std::string power;
    std::string input;
    std::string model;
    std::string gateway;
    bool gateway_online = false;
  };
  using Displays = std::map<std::string, Display>;
  // Given nothing where the broker can't be read. The log says why.
  using Done = std::function<void(std::optional<Displays>)>;

  FleetSurvey(boost::asio::io_context& io, BrokerSettings broker, Topics topics, Done done);

 private:
  void connected() override;
  void disconnected() override { done_(std::nullopt); }
  void unreachable() override { done_(std::nullopt); }
  void received(const Message& message) override { reader_.take(message); }

  void read_next();
  void take(const Message& message);

  Topics topics_;
  Done done_;
  std::string token_;
  Client client_;
  RetainedReader reader_;
  std::vector<std::string> filters_;
  Displays displays_;
  std::map<std::string, bool, std::less<>> gateways_online_;
};

}  // namespace planar::mqtt
