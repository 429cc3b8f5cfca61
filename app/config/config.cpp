#include "app/config/config.hpp"

#include <algorithm>
#include <map>

#include "app/config/address_aliases.hpp"
#include "app/config/broker_keys.hpp"
#include "app/config/display_keys.hpp"
#include "app/config/display_list.hpp"
#include "app/config/group_list.hpp"
#include "app/files/text_file.hpp"
#include "app/files/yaml_document.hpp"
#include "protocol/support/log.hpp"
#include "protocol/support/text.hpp"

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
      text::printable(topic) != topic || text::trim(topic) != topic) {
    node.refuse(
        fmt::format("{} must be a topic with no +, #, leading $, empty level or space round it, not {}", what,
                    text::quoted(topic)));
  }
  return topic;
}

}  // namespace

const std::vector<std::string>& section_keys(std::string_view section) {
  static const std::map<std::string_view, std::vector<std::string>> keys{
      {"", {"mqtt", "name", "homeassistant", "http", "web", "defaults", "groups", "displays", "$schema"}},
      {"mqtt",
       {"url", "username", "password", "password_file", "base_topic", "qos", "snapshot", "version",
        "client_id", "ca_file", "cert_file", "key_file"}},
      {"homeassistant", {"enabled", "prefix", "entities"}},
      {"http", {"listen"}},
      {"web", {"listen", "password", "password_file", "ingress", "read_only", "url", "frame_ancestors"}},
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
  if (mqtt) {
    config.broker = read_broker(*mqtt, folder);
  } else if (!root.find("web")) {
    root.refuse("mqtt.url is missing; it is like mqtt://localhost:1883. To run with no broker, add `web`");
  }
  if (const auto* base = mqtt ? mqtt->find("base_topic") : nullptr)
    config.topics.base = read_topic(*base, "base_topic");
  if (const auto* node = mqtt ? mqtt->find("snapshot") : nullptr)
    config.snapshots = node->boolean("snapshot");

  if (const auto* home_assistant = section(root, "homeassistant")) {
    if (const auto* node = home_assistant->find("enabled")) config.home_assistant = node->boolean("enabled");
    if (const auto* node = home_assistant->find("prefix"))
      config.home_assistant_prefix = read_topic(*node, "prefix");
  }
  const auto* http = section(root, "http");
  if (const auto* listen = http ? http->find("listen") : nullptr)
    config.http_listen = read_listen(*listen, "127.0.0.1:9464");
  if (const auto* web = section(root, "web")) config.web = read_web(*web, folder);
  auto [displays, entities, empty_inventory] = read_displays(root, folder);
  config.displays = std::move(displays);
  config.entities = std::move(entities);
  config.empty_inventory = std::move(empty_inventory);
  if (const auto* groups = root.find("groups"); groups && config.empty_inventory.empty())
    config.groups = read_listed_groups(*groups, config.displays);
  config.address_aliases = describe_address_aliases(config.displays);
  for (const auto& message : config.address_aliases) log::warning("{}", message);
  return config;
}

}  // namespace planar::app
