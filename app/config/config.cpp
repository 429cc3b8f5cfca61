#include "app/config/config.hpp"

#include <algorithm>
#include <fstream>
#include <map>

#include "app/config/display_keys.hpp"
#include "app/config/display_list.hpp"
#include "app/config/text_file.hpp"
#include "app/config/yaml_document.hpp"
#include "protocol/text.hpp"

namespace planar::app {
namespace {

namespace fs = std::filesystem;

const Node* section(const Node& root, std::string_view name) {
  const auto* node = root.find(name);
  if (node) node->expect_keys(name, section_keys(name));
  return node;
}

std::string read_topic(const Node& node, std::string_view what) {
  const auto& topic = node.text(what);
  if (std::ranges::any_of(text::split(topic, '/'), &std::string_view::empty) || topic.size() > 200 ||
      topic.starts_with('$') || topic.find_first_of("+#") != std::string::npos ||
      text::printable(topic) != topic) {
    node.refuse(fmt::format("{} must be a topic with no +, #, leading $ or empty level, not {}", what,
                            text::quoted(topic)));
  }
  return topic;
}

std::string read_password(const Node& mqtt, const fs::path& folder) {
  const auto* password = mqtt.find("password");
  const auto* file = mqtt.find("password_file");
  if (password && file) file->refuse("give password or password_file, not both");
  if (!file) return password ? password->text("password") : "";
  auto text = file->accept(read_text_file(folder / file->text("password_file")));
  // Spaces may belong to a password, but line ends don't.
  while (text.ends_with('\n')) text.pop_back();
  while (text.starts_with('\n')) text.erase(0, 1);
  if (text.empty() || text.find('\n') != std::string::npos) {
    file->refuse(fmt::format("{} must hold the password alone, on one line", file->scalar));
  }
  return text;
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

mqtt::BrokerSettings read_broker(const Node& mqtt, const fs::path& folder) {
  mqtt::BrokerSettings broker;
  if (const auto* urls = mqtt.find("url")) {
    for (const auto* url : urls->one_or_many())
      broker.urls.push_back(url->accept(mqtt::parse_broker_url(url->text("url"))));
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
  // Whoever gives certificates believes that the connection is encrypted.
  if (std::ranges::none_of(broker.urls, &mqtt::BrokerUrl::is_secure) &&
      !(broker.ca_file + broker.cert_file).empty()) {
    mqtt.find("url")->refuse("ca_file and cert_file are for TLS, which needs an mqtts:// or wss:// URL");
  }
  return broker;
}

}  // namespace

const std::vector<std::string>& section_keys(std::string_view section) {
  static const std::map<std::string_view, std::vector<std::string>> keys{
      {"", {"mqtt", "name", "homeassistant", "http", "defaults", "displays"}},
      {"mqtt",
       {"url", "username", "password", "password_file", "base_topic", "qos", "version", "client_id",
        "ca_file", "cert_file", "key_file"}},
      {"homeassistant", {"enabled", "prefix"}},
      {"http", {"listen"}},
  };
  return keys.at(section);
}

Config load_config(const fs::path& file) {
  const auto root = parse_yaml(or_refuse(read_text_file(file)), file.string());
  return read_config(*root, fs::absolute(file).parent_path());
}

Config read_config(const Node& root, const fs::path& folder) {
  root.expect_keys("the configuration", section_keys(""));
  Config config;
  if (const auto* name = root.find("name")) config.topics.gateway = read_id(*name, "the gateway's name");

  const auto* mqtt = section(root, "mqtt");
  config.broker = read_broker(mqtt ? *mqtt : child_of(root, Node::Shape::map), folder);
  if (const auto* base = mqtt ? mqtt->find("base_topic") : nullptr)
    config.topics.base = read_topic(*base, "base_topic");

  if (const auto* home_assistant = section(root, "homeassistant")) {
    if (const auto* node = home_assistant->find("enabled")) config.home_assistant = node->boolean("enabled");
    if (const auto* node = home_assistant->find("prefix"))
      config.home_assistant_prefix = read_topic(*node, "prefix");
  }
  const auto* http = section(root, "http");
  if (const auto* listen = http ? http->find("listen") : nullptr) {
    const auto address = protocol::parse_address(listen->text("listen"), 0);
    if (!address || address->is_serial())
      listen->refuse("listen must be ADDRESS:PORT, such as 127.0.0.1:9464");
    config.http_listen = *address;
  }
  config.displays = read_displays(root, folder);
  return config;
}

}  // namespace planar::app
