#include "tests/mqtt/conversation.hpp"

namespace planar::testing {
namespace {

// Each id has a serial number of its own, and the same one in every run.
simulator::PanelOptions unit_for(const std::string& id) {
  static std::map<std::string, int> numbers{{"tv", 1}};
  return {.number = numbers.try_emplace(id, static_cast<int>(numbers.size()) + 1).first->second};
}

}  // namespace

std::string document_topic(std::string_view id) {
  return fmt::format("homeassistant/device/planar_{}/config", id);
}

Store topics_of(const Store& store, const std::string& id) {
  Store found;
  for (const auto& [topic, payload] : store) {
    const bool is_its =
        topic.starts_with("planar/" + id + '/') || topic.ends_with("/planar_" + id + "/config");
    if (is_its && !payload.empty()) found[topic] = payload;
  }
  return found;
}

Conversation::Gateway::Gateway(ModelBroker& broker, TimerQueue& timers,
                               const mqtt::FrontEndSettings& settings, driver::Fleet& fleet,
                               driver::Environment& environment)
    : core(timers, environment, fleet),
      client(broker),
      front_end(client, core, settings),
      announcers(front_end,
                 {.topics = settings.topics, .prefix = settings.reserved_root, .version = settings.version}) {
}

// Call this before making the test's own Conversation, since only one at a time can capture the log.
Store Conversation::left_by_a_run_with(const Ids& ids) {
  static std::map<Ids, Store> stores;
  auto& store = stores[ids];
  if (store.empty()) {
    Conversation earlier;
    earlier.start(ids);
    earlier.run_for(10s);
    earlier.stop();
    store = earlier.broker.store;
  }
  return store;
}

void Conversation::start(const Ids& ids) {
  gateway.emplace(broker, timers, settings, rig.fleet, rig.environment);
  reload(ids);
}

void Conversation::reload(const Ids& ids) {
  std::vector<driver::Settings> displays;
  for (const auto& id : ids) {
    if (!rig.sites.contains(id + ":23")) rig.install("EP6524K", unit_for(id), id + ":23");
    adjust(displays.emplace_back(FakeFleet::display(id, id + ":23")));
  }
  gateway->announcers.choose_entities(entities);
  gateway->core.configure(std::move(displays), groups, agenda);
}

void Conversation::stop() {
  bool has_stopped = false;
  gateway->core.stop();
  gateway->front_end.stop([&] { has_stopped = true; });
  EXPECT_TRUE(run_until([&] { return has_stopped; }));
}

void Conversation::install_asleep(const std::string& id) {
  rig.install("EP6524K", unit_for(id), id + ":23").panel().set("POW", 0, rig.now);
}

void Conversation::start_annex(const Ids& ids) {
  struct NeverRuns final : driver::LineRunner {
    void wake() override {}
    void wake_soon() override {}
  };
  annex_fleet_.emplace(annex_environment_, [](driver::Line&) { return std::make_unique<NeverRuns>(); });
  auto of_annex = settings;
  of_annex.topics.gateway = "annex";
  annex_.emplace(broker, timers, of_annex, *annex_fleet_, annex_environment_);
  std::vector<driver::Settings> displays;
  displays.reserve(ids.size());
  for (const auto& id : ids) displays.push_back(FakeFleet::display(id, id + ":23"));
  annex_->core.configure(std::move(displays));
}

bool Conversation::run_until(const std::function<bool()>& condition, Duration limit) {
  const auto next_event = [&] { return std::min(timers.next(), broker.next_event()); };
  for (const auto end = rig.now + limit; !condition();) {
    if (next_event() <= rig.now) {
      broker.run_due();
      if (timers.next() <= rig.now) timers.run_due();
    } else if (rig.now >= end) {
      return false;
    } else {
      const auto until = std::min(next_event(), end);
      rig.run_until([&] { return next_event() < until; }, until - rig.now);
    }
  }
  return true;
}

std::string Conversation::stored(const std::string& topic) const {
  const auto found = broker.store.find(topic);
  return found == broker.store.end() ? "" : found->second;
}

nlohmann::json Conversation::stored_json(const std::string& topic) const {
  return stored(topic).empty() ? nlohmann::json::object() : nlohmann::json::parse(stored(topic));
}

Ids Conversation::problems() {
  Ids codes;
  for (const auto& problem : hub().problems().list()) codes.emplace_back(problem.code);
  return codes;
}

Ids Conversation::results(const std::string& id) {
  Ids codes;
  for (const auto& payload : broker.history["planar/" + id + "/result"]) {
    const auto result = nlohmann::json::parse(payload);
    codes.push_back(result["ok"] ? "ok" : result["errors"][0]["code"].get<std::string>());
  }
  return codes;
}

}  // namespace planar::testing
