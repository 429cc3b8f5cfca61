// Someone's MQTT 5 client, which remembers all that it has received. It shares no code with the gateway's.
#pragma once

#include <functional>
#include <map>
#include <memory>
#include <mutex>

#include <gtest/gtest.h>
#include <nlohmann/json.hpp>

#include "mqtt/client/message.hpp"
#include "tests/harness/cpp/broker.hpp"

namespace planar::testing {

using Json = nlohmann::json;

class User {
 public:
  // Given `on_message`, which runs on another thread, it remembers nothing.
  explicit User(const Broker& broker, const Words& filters = {"#"},
                std::function<void(const mqtt::Message&)> on_message = {});
  ~User();

  void publish(const mqtt::Message& message);
  // Sends `planar/PATH`, and waits for the next result of the display that it names.
  Json ask(const std::string& path, const std::string& payload = {});
  // Returns once all that the broker had for us has arrived.
  void catch_up();

  std::vector<mqtt::Message> messages(const std::string& topic) const;
  Words history(const std::string& topic) const;
  // Empty where nothing has come.
  std::string last(const std::string& topic) const;
  // The topics that start with `prefix`, and whose last payload is not empty.
  Words topics(std::string_view prefix) const;

  // Each of these three waits for the message that it needs.
  ::testing::AssertionResult sees(const std::string& topic, std::string_view payload) const;
  ::testing::AssertionResult receives(const std::string& topic, std::size_t times = 1) const;
  Json json(const std::string& topic) const;

 private:
  struct Paho;

  mutable std::mutex mutex_;
  std::map<std::string, std::vector<mqtt::Message>> received_;
  std::unique_ptr<Paho> paho_;
};

// `ok VOL=20`, or `refused:MIN`: the values in alphabetical order, then each error's code and command.
std::string summary(const Json& result);

}  // namespace planar::testing
