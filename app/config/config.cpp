#include "app/config/config.hpp"

#include <algorithm>
#include <map>

#include "app/config/address_aliases.hpp"
#include "app/config/broker_keys.hpp"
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

fs::path read_state_dir(const Node& root, const fs::path& folder, const fs::path& in_its_place) {
  const auto* node = root.find("state_dir");
  if (node && node->text("state_dir").empty()) node->refuse("state_dir must name a folder");
  if (!in_its_place.empty()) return in_its_place;
  return node ? (folder / node->scalar).lexically_normal() : state_dir_of_environment();
}

const Node* base_topic_in(const Node& root) {
  const auto* mqtt = section(root, "mqtt");
  return mqtt ? mqtt->find("base_topic") : nullptr;
}

// So that a subcommand finds the service's state directory, although only the service has the variable.
fs::path state_dir_in_place_of(const Node& root, const fs::path& file, const fs::path& given) {
  std::error_code ignored;
  const bool is_unnamed = given.empty() && !root.find("state_dir") && state_dir_of_environment().empty();
  return is_unnamed && fs::equivalent(file, "/etc/planar2mqtt/planar2mqtt.yaml", ignored)
             ? "/var/lib/planar2mqtt"
             : given;
}

// A page's display that has a host name must not come to lead to one of the configuration's.
protocol::ReachPtr reach_of_page(const Config& config, const SiteBasis& basis, const SiteFile& page) {
  auto reach = config.is_managed() ? *config.web->manage : protocol::Reach::anywhere();
  if (config.is_managed() || !page.of(EntryKind::displays).empty()) {
    for (const auto& display : basis.list.displays) reach.bar(display.address);
  }
  return std::make_shared<const protocol::Reach>(std::move(reach));
}

void read_entries(Config& config, const Node& root, const fs::path& folder) {
  config.site_file = read_site_text(config.state_dir);
  const auto page = SiteFile::parse(config.site_file.text).value();
  auto basis = SiteBasis::read(root, folder, config.site_file.failure.empty() ? &page : nullptr);
  basis.reach = reach_of_page(config, basis, page);
  config.empty_inventory = basis.list.empty_inventory;
  config.basis = std::make_shared<const SiteBasis>(std::move(basis));
  take_page_entries(config, page);
  // It may refer to what is in a site.json that can't be read, which must not keep the gateway from starting.
  const auto* fault = fault_that_stops_a_start(config, *config.basis, page);
  if (fault && config.site_file.failure.empty()) throw Mistake(fault->mistake);
}

void read_displays_alone(Config& config, const Node& root, const fs::path& folder) {
  config.site_file = read_site_text(config.state_dir);
  config.displays = read_site_displays(SiteBasis::read(root, folder, nullptr),
                                       SiteFile::parse(config.site_file.text).value());
}

}  // namespace

void take_page_entries(Config& config, const SiteFile& page, const std::set<EntryName>& newcomers) {
  static_cast<SiteEntries&>(config) = read_site(*config.basis, page, newcomers);
  config.address_aliases = describe_address_aliases(config.displays);
}

void take_site_file(Config& config, SiteText site_file) {
  config.site_file = std::move(site_file);
  take_page_entries(config, SiteFile::parse(config.site_file.text).value());
}

void warn_of_page_entries(const Config& config) {
  if (!config.site_file.failure.empty())
    log::warning("what the page has added is left out: {}", config.site_file.failure);
  for (const auto& fault : config.faults) log::warning("{}", fault.description());
}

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
       {"url", "username", "password", "password_file", "base_topic", "qos", "snapshot", "numeric", "version",
        "client_id", "ca_file", "cert_file", "key_file"}},
      {"homeassistant", {"enabled", "prefix", "entities"}},
      {"http", {"listen"}},
      {"web",
       {"listen", "password", "password_file", "ingress", "read_only", "url", "frame_ancestors", "manage"}},
  };
  return keys.at(section);
}

Config load_config(const fs::path& file, const fs::path& state_dir) {
  const auto root = parse_yaml(or_refuse(read_text_file(file)), file.string());
  return read_config(*root, fs::absolute(file).parent_path(), state_dir_in_place_of(*root, file, state_dir));
}

Config load_config_in_part(const fs::path& file, Extent extent, const fs::path& state_dir) {
  const auto root = parse_yaml(or_refuse(read_text_file(file)), file.string(), IfUnset::leave);
  root->expect_keys("the configuration", section_keys(""));
  const auto folder = fs::absolute(file).parent_path();
  const auto awaits_variable = [](const Node* node) {
    return node && node->scalar.find("${") != std::string::npos;
  };
  if (const auto* node = root->find("state_dir"); awaits_variable(node))
    node->refuse("state_dir has a variable that is not set; set it, or give --state-dir alone");
  Config config;
  config.state_dir = read_state_dir(*root, folder, state_dir_in_place_of(*root, file, state_dir));
  const bool is_named = !awaits_variable(root->find("name")) && !awaits_variable(base_topic_in(*root));
  config.topics =
      is_named ? read_topics(root->find("name"), base_topic_in(*root)) : mqtt::Topics{.gateway = ""};
  if (extent == Extent::displays_too) read_displays_alone(config, *root, folder);
  return config;
}

Config read_config(const Node& root, const fs::path& folder, const fs::path& state_dir) {
  root.expect_keys("the configuration", section_keys(""));
  Config config;
  config.topics = read_topics(root.find("name"), base_topic_in(root));
  config.state_dir = read_state_dir(root, folder, state_dir);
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
  if (const auto* node = mqtt ? mqtt->find("numeric") : nullptr) config.numeric = node->boolean("numeric");

  if (const auto* home_assistant = section(root, "homeassistant")) {
    if (const auto* node = home_assistant->find("enabled")) config.home_assistant = node->boolean("enabled");
    if (const auto* node = home_assistant->find("prefix"))
      config.home_assistant_prefix = read_topic(*node, "prefix");
  }
  const auto* http = section(root, "http");
  if (const auto* listen = http ? http->find("listen") : nullptr)
    config.http_listen = read_listen(*listen, "127.0.0.1:9464");
  if (const auto* web = section(root, "web")) config.web = read_web(*web, folder);
  if (config.is_managed() && config.state_dir.empty())
    root.find("web")->find("manage")->refuse(
        "manage needs a state directory, for what the page adds; set `state_dir`");
  read_entries(config, root, folder);
  for (const auto& message : config.address_aliases) log::warning("{}", message);
  return config;
}

}  // namespace planar::app
