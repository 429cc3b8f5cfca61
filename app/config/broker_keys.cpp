#include "app/config/broker_keys.hpp"

#include <algorithm>
#include <fstream>

#include "app/config/password.hpp"
#include "protocol/support/log.hpp"
#include "protocol/support/text.hpp"

namespace planar::app {
namespace {

namespace fs = std::filesystem;

std::string read_tls_file(const Node& mqtt, std::string_view key, const fs::path& folder) {
  const auto* node = mqtt.find(key);
  if (!node) return {};
  const auto path = (folder / node->text(key)).lexically_normal();
  std::error_code ignored;
  if (!fs::is_regular_file(path, ignored) || !std::ifstream(path))
    node->refuse(fmt::format("{}: can't read {}", key, path.string()));
  return path;
}

mqtt::Version read_version(const Node& node) {
  const auto version = text::lower(node.text("version"));
  if (version == "auto") return mqtt::Version::automatic;
  if (text::whole_number(version) == 5) return mqtt::Version::v5;
  if (version == "3.1.1") return mqtt::Version::v3_1_1;
  node.refuse(fmt::format("version must be auto, 5 or 3.1.1, not {}", text::quoted(version)));
}

}  // namespace

mqtt::BrokerSettings read_broker(const Node& mqtt, const fs::path& folder) {
  mqtt::BrokerSettings broker;
  if (const auto* urls = mqtt.find("url")) {
    for (const auto* url : urls->one_or_many())
      broker.urls.push_back(url->value_or_refuse(mqtt::parse_broker_url(url->text("url"))));
  }
  if (broker.urls.empty()) mqtt.refuse("mqtt.url is missing; it is like mqtt://localhost:1883");
  if (const auto* node = mqtt.find("username")) broker.username = node->text("username");
  if (const auto* node = mqtt.find("client_id")) broker.client_id = node->text("client_id");
  if (const auto* node = mqtt.find("qos")) broker.qos = node->number("qos", 0, 2);
  if (const auto* node = mqtt.find("version")) broker.version = read_version(*node);
  broker.password = read_password(mqtt, folder);
  const auto lacks_user = [&](const auto& url) { return !mqtt::login_for(url, broker).suits_v3_1_1(); };
  if (broker.version == mqtt::Version::v3_1_1 && std::ranges::any_of(broker.urls, lacks_user))
    log::warning("{}", mqtt::login_does_not_suit_v3_1_1);
  broker.ca_file = read_tls_file(mqtt, "ca_file", folder);
  broker.cert_file = read_tls_file(mqtt, "cert_file", folder);
  broker.key_file = read_tls_file(mqtt, "key_file", folder);
  if (!broker.key_file.empty() && broker.cert_file.empty())
    mqtt.find("key_file")->refuse("key_file needs cert_file");
  // A user who gives certificates expects encryption, so refuse to go on if no URL uses TLS.
  if (std::ranges::none_of(broker.urls, &mqtt::BrokerUrl::is_secure) &&
      !(broker.ca_file + broker.cert_file).empty()) {
    mqtt.find("url")->refuse("ca_file and cert_file are for TLS, which needs an mqtts:// or wss:// URL");
  }
  return broker;
}

}  // namespace planar::app
