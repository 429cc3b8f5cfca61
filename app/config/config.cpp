#include "app/config/config.hpp"

#include <algorithm>
#include <map>

#include "app/config/address_aliases.hpp"
#include "app/config/broker_keys.hpp"
#include "app/config/display_keys.hpp"
#include "app/config/display_list.hpp"
#include "app/config/group_list.hpp"
#include "app/config/schedule_list.hpp"
#include "app/files/text_file.hpp"
#include "app/files/yaml_document.hpp"
#include "protocol/support/duration_text.hpp"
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

mqtt::Topics read_topics(const Node* name, const Node* base) {
  mqtt::Topics topics;
  if (name) topics.gateway = read_id(*name, "the gateway's name");
  if (base) topics.base = read_topic(*base, "base_topic");
  return topics;
}

fs::path read_state_dir(const Node* node, const fs::path& folder) {
  if (node && node->text("state_dir").empty()) node->refuse("state_dir must name a folder");
  return node ? (folder / node->scalar).lexically_normal() : state_dir_of_environment();
}

const Node* base_topic_in(const Node& root) {
  const auto* mqtt = section(root, "mqtt");
  return mqtt ? mqtt->find("base_topic") : nullptr;
}

// So that a subcommand finds the service's state directory, although only the service has the variable.
Config with_installed_state_dir(Config config, const fs::path& file) {
  std::error_code ignored;
  if (config.state_dir.empty() && fs::equivalent(file, "/etc/planar2mqtt/planar2mqtt.yaml", ignored))
    config.state_dir = "/var/lib/planar2mqtt";
  return config;
}

}  // namespace

void warn_of_what_is_forgotten(const Config& config) {
  if (!config.state_dir.empty()) return;
  if (!config.agenda->schedules.empty())
    log::warning(
        "there is no state directory, so a restart forgets pauses and overrides, and schedules don't make up "
        "for times before it; set `state_dir`");
  if (std::ranges::any_of(config.displays, [](const auto& display) { return !display.baseline.empty(); }))
    log::warning("there is no state directory, so no baseline is written; set `state_dir`");
}

// systemd lists several with colons between them.
fs::path state_dir_of_environment() {
  const char* variable = std::getenv("STATE_DIRECTORY");
  return variable && *variable != '\0' ? fs::absolute(text::split(variable, ':').front()) : "";
}

const std::vector<std::string>& section_keys(std::string_view section) {
  static const std::map<std::string_view, std::vector<std::string>> keys{
      {"",
       {"mqtt", "name", "homeassistant", "http", "web", "state_dir", "history", "defaults", "groups",
        "displays", "scenes", "schedules", "$schema"}},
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
  return with_installed_state_dir(read_config(*root, fs::absolute(file).parent_path()), file);
}

Config load_config_in_part(const fs::path& file, Extent extent) {
  const auto root = parse_yaml(or_refuse(read_text_file(file)), file.string(), IfUnset::leave);
  root->expect_keys("the configuration", section_keys(""));
  const auto folder = fs::absolute(file).parent_path();
  const auto awaits_variable = [](const Node* node) {
    return node && node->scalar.find("${") != std::string::npos;
  };
  if (const auto* state_dir = root->find("state_dir"); awaits_variable(state_dir))
    state_dir->refuse("state_dir has a variable that is not set; set it, or give --state-dir alone");
  Config config{.state_dir = read_state_dir(root->find("state_dir"), folder)};
  const bool is_named = !awaits_variable(root->find("name")) && !awaits_variable(base_topic_in(*root));
  config.topics =
      is_named ? read_topics(root->find("name"), base_topic_in(*root)) : mqtt::Topics{.gateway = ""};
  if (extent == Extent::displays_too) config.displays = read_displays(*root, folder).displays;
  return with_installed_state_dir(std::move(config), file);
}

Config read_config(const Node& root, const fs::path& folder) {
  root.expect_keys("the configuration", section_keys(""));
  Config config{.topics = read_topics(root.find("name"), base_topic_in(root)),
                .state_dir = read_state_dir(root.find("state_dir"), folder)};
  if (const auto* history = root.find("history"))
    config.history = history->duration("history", 0ms, longest_duration);

  const auto* mqtt = section(root, "mqtt");
  if (mqtt) {
    config.broker = read_broker(*mqtt, folder);
  } else if (!root.find("web")) {
    root.refuse("mqtt.url is missing; it is like mqtt://localhost:1883. To run with no broker, add `web`");
  }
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
  config.agenda = read_agenda(root, config.displays);
  config.address_aliases = describe_address_aliases(config.displays);
  for (const auto& message : config.address_aliases) log::warning("{}", message);
  return config;
}

}  // namespace planar::app
