// A whole gateway, with simulated displays, talking to the model of a broker. All on a fake clock.
#pragma once

#include <gmock/gmock.h>
#include <nlohmann/json.hpp>

#include "homeassistant/discovery/announcers.hpp"
#include "mqtt/front_end.hpp"
#include "tests/harness/cpp/fake_fleet.hpp"
#include "tests/mqtt/model_broker.hpp"

namespace planar::testing {

using ::testing::AllOf;
using ::testing::Contains;
using ::testing::Each;
using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::IsEmpty;
using ::testing::Not;
using ::testing::SizeIs;

using Status = ModelBroker::Status;
using Ids = std::vector<std::string>;
using Store = std::map<std::string, std::string>;

std::string document_topic(std::string_view id);
// The retained topics of one display.
Store topics_of(const Store& store, const std::string& id);

class Conversation {
 public:
  struct Gateway {
    Gateway(ModelBroker& broker, TimerQueue& timers, const mqtt::FrontEndSettings& settings,
            driver::Fleet& fleet, driver::Environment& environment);

    driver::Core core;
    ModelBroker::Client client;
    mqtt::FrontEnd front_end;
    homeassistant::Announcers announcers;
  };

  // The retained topics that a gateway leaves behind after running with an EP6524K for each of `ids`.
  static Store left_by_a_run_with(const Ids& ids);

  // Any id for which no display has been installed gets an EP6524K that is on.
  void start(const Ids& ids);
  void reload(const Ids& ids);
  void stop();
  void install_asleep(const std::string& id);
  Site& site(const std::string& id) { return rig.sites.at(id + ":23"); }
  // Starts a second gateway, named `annex`, whose displays never answer.
  void start_annex(const Ids& ids);
  Gateway& annex() { return *annex_; }

  void run_for(Duration duration) {
    run_until([] { return false; }, duration);
  }
  // The clock moves on while nothing runs, as under SIGSTOP.
  void stand_still(Duration duration) { rig.now += duration; }
  bool run_until(const std::function<bool()>& condition, Duration limit = 60s);
  bool run_until_online() {
    return run_until(
        [&] { return stored("planar/gateway/main/availability") == "online" && hub().is_ready(); });
  }

  std::string stored(const std::string& topic) const;
  nlohmann::json stored_json(const std::string& topic) const;
  // The codes of the current problems. They are read from the gateway itself, since the broker may not have
  // its info.
  Ids problems();
  // The first error's code, or `ok`, of each result of a display so far.
  Ids results(const std::string& id);
  mqtt::Hub& hub() { return gateway->front_end.hub(); }

  FakeFleet rig;
  ModelBroker broker{rig.now};
  TimerQueue timers{[this] { return rig.now; }};
  mqtt::FrontEndSettings settings{
      .broker = {.urls = {mqtt::parse_broker_url("mqtt://broker.invalid").value()}},
      .reserved_root = "homeassistant",
      .version = "1.0"};
  std::function<void(driver::Settings&)> adjust = [](driver::Settings& display) { display.groups = {"all"}; };
  std::vector<driver::GroupSettings> groups;  // those that the next start() or reload() lists
  homeassistant::EntityChoices entities;      // likewise
  driver::AgendaPtr agenda = std::make_shared<const driver::Agenda>();  // likewise
  std::optional<Gateway> gateway;

 private:
  driver::Environment annex_environment_;
  std::optional<driver::Fleet> annex_fleet_;
  std::optional<Gateway> annex_;
};

}  // namespace planar::testing
