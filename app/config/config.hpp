// Reads the gateway's configuration. Any mistake in it throws UsageError, naming the file and the line.
#pragma once

#include <filesystem>
#include <optional>

#include "app/config/site_reader.hpp"
#include "app/config/web_keys.hpp"
#include "mqtt/api/topics.hpp"
#include "mqtt/client/broker_settings.hpp"

namespace planar::app {

struct Config : SiteEntries {
  mqtt::Topics topics{};          // with the gateway's name
  mqtt::BrokerSettings broker{};  // with no URL where the page is the only front end
  bool snapshots = false;
  bool numeric = false;
  bool home_assistant = true;
  std::string home_assistant_prefix = "homeassistant";
  std::optional<protocol::Address> http_listen{};
  std::optional<WebSettings> web{};
  std::filesystem::path state_dir{};  // empty where there is none
  Duration history = std::chrono::days{400};
  std::string empty_inventory{};               // see DisplayList
  std::vector<std::string> address_aliases{};  // messages, which have been logged as warnings
  std::shared_ptr<const SiteBasis> basis{};
  SiteText site_file{};

  bool is_managed() const { return web && web->manage; }
  bool has_broker() const { return !broker.urls.empty(); }
  // Tells this gateway from any other on the host.
  std::string full_name() const { return topics.gateway + " under " + topics.base + '/'; }
};

// Reads the displays, groups, scenes and schedules anew, from the basis and these entries of the page's.
void take_page_entries(Config& config, const SiteFile& page, const std::set<EntryName>& newcomers = {});
void take_site_file(Config& config, SiteText site_file);
// For a subcommand. A gateway lists these among its problems.
void warn_of_page_entries(const Config& config);

// Where there are schedules or a baseline, and no state directory.
void warn_of_what_is_forgotten(const Config& config);

// $STATE_DIRECTORY, or empty.
std::filesystem::path state_dir_of_environment();

// The keys that are allowed in a section: "mqtt", "homeassistant", "http", "web", or "" for the top level. A
// display's keys are in display_keys.hpp.
const std::vector<std::string>& section_keys(std::string_view section);

// A `state_dir` takes the place of the configuration's, here and below.
Config load_config(const std::filesystem::path& file, const std::filesystem::path& state_dir = {});

// For a subcommand that goes through the gateway: its name, base topic and state directory, and perhaps its
// displays. The rest is left unread, since whoever runs one may not have the gateway's passwords. The name is
// empty where it needs a variable that is not set.
enum class Extent { gateway, displays_too };
Config load_config_in_part(const std::filesystem::path& file, Extent extent,
                           const std::filesystem::path& state_dir = {});

// Paths are relative to `folder`.
Config read_config(const Node& root, const std::filesystem::path& folder,
                   const std::filesystem::path& state_dir = {});

}  // namespace planar::app
