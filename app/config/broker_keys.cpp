#include "app/config/broker_keys.hpp"

#include <algorithm>
#include <fstream>

#include "app/files/text_file.hpp"
#include "protocol/support/log.hpp"
#include "protocol/support/text.hpp"

namespace planar::app {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t longest_password = 65'535;  // the most that MQTT allows

std::string read_password_file(const Node& file, const fs::path& folder) {
  const auto content = file.value_or_refuse(read_text_file(folder / file.text("password_file")));
  // Spaces may belong to a password, but line ends and blank lines don't.
  const auto filled = text::trim(content);
  if (filled.empty() || filled.find('\n') != std::string::npos)
    file.refuse(fmt::format("{} must hold the password alone, on one line", file.scalar));
  const auto first = static_cast<std::size_t>(filled.data() - content.data());
  const auto start = content.rfind('\n', first) + 1;
  auto password = content.substr(start, content.find('\n', first) - start);
  if (password.size() > longest_password)
    file.refuse(fmt::format("{} is too long for a password, which has 65,535 bytes at most", file.scalar));
  if (password != filled) {
    log::warning("{}: the password in {} starts or ends with a space, which is taken as part of it",
                 file.where(), file.scalar);
  }
  return password;
}

std::string read_password(const Node& mqtt, const fs::path& folder) {
  const auto* password = mqtt.find("password");
  const auto* file = mqtt.find("password_file");
  if (password && file) file->refuse("give password or password_file, not both");
  if (password) return password->text("password");
  if (file) return read_password_file(*file, folder);
  // A password key with no value gets a warning: YAML reads an unquoted value that starts with # as a
  // comment, and one that starts with & as an anchor.
  for (const auto& entry : mqtt.entries) {
    if (entry.key->scalar == "password")
      log::warning("{}: password is empty; put one that starts with # or & in quotes", entry.key->where());
  }
  return {};
}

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
