#include "mqtt/health/fleet_survey.hpp"

#include "mqtt/api/payloads.hpp"
#include "mqtt/hub/replay_reader.hpp"
#include "protocol/support/text.hpp"

namespace planar::mqtt {
namespace {

// An empty broker can't be told from one that is slow to replay, except by waiting.
constexpr Duration wait_for_a_gateway = 5s;
constexpr Duration least_quiet = 100ms;
constexpr int asks_for_each_topic = 3;
// A gateway that has just started names its displays before it has published them all.
constexpr Duration wait_for_the_missing = 3s;
constexpr Duration longest_survey = 2min;
constexpr int tries_of_a_survey = 3;

class Surveyor {
 public:
  Surveyor(ClientIo io, const BrokerSettings& broker, const Topics& topics,
           const std::vector<std::string>& ids)
      : topics_(topics),
        gateways_{topics.gateway, Topics{}.gateway},
        client_(std::move(io), broker, "status", std::nullopt,
                [this](const Message& message) { take(message); }) {
    for (const auto& id : ids) displays_[id];
  }

  void pause(Duration duration) { client_.pause(duration); }
  bool had_connected() { return client_.connection().connections() > 0; }

  Expected<FleetSurvey> run() {
    if (auto connected = client_.await_connection(); !connected) return tl::unexpected(connected.error());
    client_.end_by(client_.now() + longest_survey);
    find_gateways();
    client_.connection().subscribe_briefly({topics_.info("+"), topics_.availability("+"), topics_.status("+"),
                                            topics_.state("+", protocol::power_code),
                                            topics_.state("+", DisplayInfo{}.input_command)});
    do {
      wait_for_quiet();
      ask_for_the_rest();
    } while (has_missing() && wait_for_news(wait_for_the_missing + 2 * lateness_));
    if (const auto loss = client_.take_loss())
      return fail("lost the broker at {}: {}; does its ACL let this user read {}/#?",
                  client_.connection().url().text(), *loss, topics_.base);
    return result();
  }

 private:
  struct Display : FleetSurvey::Display {
    bool is_listed = false;  // a gateway's info lists it
    bool has_info = false;
    std::string input_command = DisplayInfo{}.input_command;
  };

  void find_gateways() {
    const auto began = client_.now();
    std::vector filters{topics_.of_gateway("+", "info"), topics_.of_gateway("+", "availability")};
    for (const auto& name : gateways_) filters.push_back(topics_.of_gateway(name, "info"));
    client_.connection().subscribe_briefly(filters);
    client_.sync();
    if (client_.wait_connected([this] { return !named_gateways_.empty(); }, wait_for_a_gateway))
      lateness_ = client_.now() - began;
  }

  bool wait_for_news(Duration patience) {
    const auto before = news_;
    client_.wait_connected([&] { return news_ != before; }, patience);
    return news_ != before;
  }

  void wait_for_quiet() {
    client_.sync();
    while (wait_for_news(least_quiet + lateness_ * 5 / 4)) continue;
  }

  void ask_for_the_rest() {
    while (client_.connection().is_connected() && !client_.is_out_of_time()) {
      auto topics = wanted();
      std::erase_if(topics, [&](const auto& entry) { return ++asks_[entry.first] > entry.second; });
      if (topics.empty()) return;
      std::vector<std::string> round;
      for (const auto& [topic, tries] : topics) {
        round.push_back(topic);
        if (round.size() == ReplayReader::topics_in_a_round) ask_for(std::exchange(round, {}));
      }
      if (!round.empty()) ask_for(round);
      if (!wanted().empty()) wait_for_quiet();
    }
  }

  // A gateway's availability, which is known to exist, is asked for last. Its replay queues behind the
  // others, and so roughly marks their end.
  void ask_for(std::vector<std::string> topics) {
    auto& connection = client_.connection();
    const auto end_marker =
        gateways_online_.empty() ? "" : topics_.of_gateway(gateways_online_.begin()->first, "availability");
    const auto before = gateway_availabilities_;
    connection.subscribe_briefly(topics);
    if (!end_marker.empty()) connection.subscribe_briefly({topics.emplace_back(end_marker)});
    client_.sync();
    client_.wait_connected([&] { return gateway_availabilities_ != before; }, least_quiet + 2 * lateness_);
    client_.pause(ReplayReader::pause_before_unsubscribing / 5);
    connection.unsubscribe(std::move(topics));
  }

  // The topics that have not come, each with how often it is worth asking for.
  std::vector<std::pair<std::string, int>> wanted() const {
    std::vector<std::pair<std::string, int>> topics;
    for (const auto& name : gateways_) {
      const bool exists = named_gateways_.contains(name) || gateways_online_.contains(name);
      const bool is_a_guess = !exists && !mentioned_gateways_.contains(name);
      if (is_a_guess) continue;
      if (!named_gateways_.contains(name))
        topics.emplace_back(topics_.of_gateway(name, "info"), asks_for_each_topic);
      if (!gateways_online_.contains(name))
        topics.emplace_back(topics_.of_gateway(name, "availability"), asks_for_each_topic);
    }
    for (const auto& [id, display] : displays_) {
      if (is_group(id, display)) continue;
      const auto want = [&](bool has_come, std::string topic, bool must_exist) {
        if (!has_come) topics.emplace_back(std::move(topic), must_exist ? asks_for_each_topic : 1);
      };
      want(display.has_info, topics_.info(id), display.is_listed);
      want(!display.availability.empty(), topics_.availability(id), display.is_listed);
      want(!display.status.empty(), topics_.status(id), !display.availability.empty());
      want(!display.power.empty(), topics_.state(id, protocol::power_code), display.availability == online);
      want(!display.input.empty(), topics_.state(id, display.input_command), display.power == "ON");
    }
    return topics;
  }

  // A group with state has some of a display's topics.
  bool is_group(const std::string& id, const Display& display) const {
    return groups_.contains(id) && !display.is_listed;
  }

  // A display that is still being searched for has no availability, and one that never answered has no power.
  static bool is_missing(const Display& display) {
    const bool has_availability = !display.availability.empty();
    const bool has_power = !display.power.empty();
    return display.is_listed &&
           (!display.has_info || ((has_power || !display.model.empty()) && !has_availability) ||
            (display.availability == online && !has_power));
  }

  bool has_missing() const {
    return std::ranges::any_of(displays_, [](const auto& entry) { return is_missing(entry.second); });
  }

  void take(const Message& message) {
    const auto levels = topics_.levels(message.topic);
    if (levels.size() < 2 || is_cleared(message.payload)) return;
    if (levels[0] == gateway_level) {
      if (levels.size() == 3) take_of_gateway(std::string(levels[1]), levels[2], message);
      return;
    }
    const bool is_state = levels.size() == 3 && levels[1] == "state";
    const bool is_about_display = levels[1] == "info" || levels[1] == "availability" || levels[1] == "status";
    if (!is_state && (levels.size() != 2 || !is_about_display)) return;
    auto& display = displays_[std::string(levels[0])];
    if (levels[1] == "info") {
      if (!std::exchange(display.has_info, true)) ++news_;
      auto info = parse_info(message.payload);
      display.model = std::move(info.identity.model);
      display.gateway = std::move(info.gateway);
      if (std::exchange(display.input_command, info.input_command) != info.input_command)
        display.input.clear();
      mention(display.gateway);
      return;
    }
    if (is_state && levels[2] != protocol::power_code && levels[2] != display.input_command) return;
    auto& field = levels[1] == "status"               ? display.status
                  : !is_state                         ? display.availability
                  : levels[2] == protocol::power_code ? display.power
                                                      : display.input;
    if (field.empty()) ++news_;
    // A replay that comes after a live message is older than it, and must not replace it.
    if (field.empty() || !message.replayed) field = text::printable(message.payload);
  }

  void take_of_gateway(const std::string& name, std::string_view leaf, const Message& message) {
    if (leaf == "availability") {
      ++gateway_availabilities_;
      if (gateways_online_.insert_or_assign(name, message.payload == online).second) ++news_;
    } else if (leaf == "info") {
      if (named_gateways_.insert(name).second) ++news_;
      const auto info = parse_gateway_info(message.payload);
      for (const auto& id : info.displays) displays_[id].is_listed = true;
      for (const auto* groups : {&info.groups, &info.leaving_groups}) {
        for (const auto& [id, codes] : *groups) groups_.insert(id);
      }
      for (const auto& peer : info.peers) mention(peer);
    }
    if (is_valid_id(name)) gateways_.insert(name);
  }

  void mention(const std::string& gateway) {
    if (!is_valid_id(gateway)) return;
    gateways_.insert(gateway);
    mentioned_gateways_.insert(gateway);
  }

  FleetSurvey result() {
    FleetSurvey survey;
    survey.found_a_gateway = !named_gateways_.empty();
    if (const auto refusal = client_.take_refusal()) survey.refused_filter = refusal->attempt.topic;
    for (auto& [id, display] : displays_) {
      if (is_group(id, display)) continue;
      const auto gateway = gateways_online_.find(display.gateway);
      const bool lacks_gateway = gateway == gateways_online_.end();
      if (is_missing(display) || (display.is_listed && lacks_gateway)) survey.missing.push_back(id);
      display.gateway_online = !lacks_gateway && gateway->second;
      if (lacks_gateway) {
        display.availability = display.status = "";
      } else if (!display.gateway_online) {
        display.availability = display.status = offline;
      }
      survey.displays[id] = static_cast<FleetSurvey::Display&&>(display);
    }
    return survey;
  }

  const Topics& topics_;
  std::set<std::string> gateways_;  // the names of those whose topics may be asked for
  std::set<std::string> mentioned_gateways_;
  std::set<std::string> named_gateways_;  // whose info has come
  std::map<std::string, bool> gateways_online_;
  std::map<std::string, Display> displays_;
  std::set<std::string> groups_;
  std::map<std::string, int> asks_;  // by topic
  std::size_t news_ = 0;             // counts the topics that have come for the first time
  std::size_t gateway_availabilities_ = 0;
  Duration lateness_{};
  BlockingClient client_;
};

}  // namespace

Expected<FleetSurvey> survey_fleet(const ClientIo& io, const BrokerSettings& broker, const Topics& topics,
                                   const std::vector<std::string>& ids) {
  for (int tries = 1;; ++tries) {
    Surveyor surveyor(io, broker, topics, ids);
    auto survey = surveyor.run();
    if (survey || !surveyor.had_connected() || tries == tries_of_a_survey) return survey;
    surveyor.pause(1s);
  }
}

}  // namespace planar::mqtt
