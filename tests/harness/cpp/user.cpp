#include "tests/harness/cpp/user.hpp"

#include <mqtt/async_client.h>

#include "protocol/support/text.hpp"
#include "tests/harness/cpp/waiting.hpp"

namespace planar::testing {

namespace paho = ::mqtt;

struct User::Paho {
  explicit Paho(const protocol::Address& broker)
      : client("tcp://" + broker.text(), "user-" + fresh_address().text(),
               paho::create_options_builder()
                   .mqtt_version(MQTTVERSION_5)
                   .max_buffered_messages(100'000)
                   .finalize(),
               nullptr) {}

  paho::async_client client;
};

User::User(const Broker& broker, const Words& filters, std::function<void(const mqtt::Message&)> on_message)
    : paho_(std::make_unique<Paho>(broker.address())) {
  if (!on_message) {
    on_message = [this](const mqtt::Message& message) {
      const std::scoped_lock lock(mutex_);
      received_[message.topic].push_back(message);
    };
  }
  paho_->client.set_message_callback([on_message](const paho::const_message_ptr& incoming) {
    mqtt::Message message{incoming->get_topic(), incoming->get_payload_str(), incoming->is_retained()};
    if (const auto& properties = incoming->get_properties();
        properties.contains(paho::property::CORRELATION_DATA)) {
      message.correlation = paho::get<std::string>(properties, paho::property::CORRELATION_DATA);
    }
    on_message(message);
  });
  paho::connect_options options;
  options.set_mqtt_version(MQTTVERSION_5);
  options.set_clean_start(true);
  paho_->client.connect(options)->wait();
  for (const auto& filter : filters) paho_->client.subscribe(filter, 0)->wait();
}

User::~User() = default;

void User::publish(const mqtt::Message& message) {
  const auto outgoing = paho::make_message(message.topic, message.payload, 0, message.retained);
  paho::properties properties;
  if (message.response_topic) properties.add({paho::property::RESPONSE_TOPIC, *message.response_topic});
  if (message.correlation) properties.add({paho::property::CORRELATION_DATA, *message.correlation});
  if (!message.by.empty()) properties.add({paho::property::USER_PROPERTY, "by", message.by});
  outgoing->set_properties(properties);
  paho_->client.publish(outgoing);
}

Json User::ask(const std::string& path, const std::string& payload) {
  const auto topic = "planar/" + path.substr(0, path.find('/')) + "/result";
  const auto before = history(topic).size();
  publish({"planar/" + path, payload});
  if (!receives(topic, before + 1)) throw std::runtime_error("no result came for " + path);
  return Json::parse(history(topic)[before]);
}

void User::catch_up() {
  const auto topic = "test/catch-up/" + fresh_address().text();
  paho_->client.subscribe(topic, 0)->wait();
  publish({topic, "now"});
  EXPECT_TRUE(receives(topic));
}

std::vector<mqtt::Message> User::messages(const std::string& topic) const {
  const std::scoped_lock lock(mutex_);
  return received_.contains(topic) ? received_.at(topic) : std::vector<mqtt::Message>{};
}

Words User::history(const std::string& topic) const {
  Words payloads;
  for (auto& message : messages(topic)) payloads.push_back(std::move(message.payload));
  return payloads;
}

std::string User::last(const std::string& topic) const {
  const auto payloads = history(topic);
  return payloads.empty() ? "" : payloads.back();
}

Words User::topics(std::string_view prefix) const {
  const std::scoped_lock lock(mutex_);
  Words found;
  for (const auto& [topic, all] : received_) {
    if (topic.starts_with(prefix) && !all.back().payload.empty()) found.push_back(topic);
  }
  return found;
}

::testing::AssertionResult User::sees(const std::string& topic, std::string_view payload) const {
  if (eventually([&] { return !history(topic).empty() && last(topic) == payload; }))
    return ::testing::AssertionSuccess();
  return ::testing::AssertionFailure() << topic << " had " << ::testing::PrintToString(history(topic));
}

::testing::AssertionResult User::receives(const std::string& topic, std::size_t times) const {
  if (eventually([&] { return messages(topic).size() >= times; })) return ::testing::AssertionSuccess();
  return ::testing::AssertionFailure() << topic << " had " << messages(topic).size() << " messages";
}

Json User::json(const std::string& topic) const {
  EXPECT_TRUE(receives(topic));
  return Json::parse(last(topic));
}

std::string summary(const Json& result) {
  const auto plain = [](const Json& value) {
    return value.is_string() ? value.get<std::string>() : value.dump();
  };
  Words words;
  if (result.at("ok")) words.emplace_back("ok");
  for (const auto& item : result.at("values").items())
    words.push_back(item.key() + '=' + plain(item.value()));
  for (const auto& error : result.at("errors"))
    words.push_back(plain(error.at("code")) + ':' + plain(error.at("command")));
  return text::join(words, " ");
}

}  // namespace planar::testing
