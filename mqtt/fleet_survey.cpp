#include "mqtt/fleet_survey.hpp"

#include "mqtt/payloads.hpp"
#include "mqtt/twin_watch.hpp"

namespace planar::mqtt {
namespace {

// The gateway's own client id would throw it off the broker.
BrokerSettings as_visitor(BrokerSettings broker, const std::string& token) {
  broker.client_id = "planar2mqtt-status-" + token;
  return broker;
}

}  // namespace

FleetSurvey::FleetSurvey(boost::asio::io_context& io, BrokerSettings broker, Topics topics, Done done)
    : topics_(std::move(topics)),
      done_(std::move(done)),
      token_(random_token()),
      client_(io, as_visitor(std::move(broker), token_), std::nullopt, *this),
      reader_(io, client_, topics_.of_gateway(topics_.gateway, "mark"), token_),
      filters_{topics_.info("+"), topics_.availability("+"), topics_.state("+", protocol::code::power),
               topics_.state("+", protocol::code::input), topics_.of_gateway("+", "availability")} {}

void FleetSurvey::connected() {
  reader_.connected();
  read_next();
}

// One filter at a time, since a broker drops what it can't send quickly enough.
void FleetSurvey::read_next() {
  if (filters_.empty()) {
    for (auto& [id, display] : displays_) {
      display.gateway_online = gateways_online_[display.gateway];
      if (!display.gateway_online) display.availability = offline;
    }
    done_(std::move(displays_));
    return;
  }
  reader_.read(
      {{filters_.back()}, [this](const Message& message) { take(message); }, [this](bool) { read_next(); }});
  filters_.pop_back();
}

void FleetSurvey::take(const Message& message) {
  const auto levels = topics_.levels(message.topic);
  if (levels[0] == gateway_id) {
    if (levels.size() == 3) gateways_online_[std::string(levels[1])] = message.payload == online;
    return;
  }
  auto& display = displays_[std::string(levels[0])];
  if (levels[1] == "info") {
    auto info = parse_info(message.payload);
    display.model = std::move(info.identity.model);
    display.gateway = std::move(info.gateway);
  } else {
    (levels[1] == "availability"          ? display.availability
     : levels[2] == protocol::code::power ? display.power
                                          : display.input) = message.payload;
  }
}

}  // namespace planar::mqtt
