// Reads the gateway's configuration. Any mistake in it throws UsageError, naming the file and the line.
#pragma once

#include <filesystem>
#include <optional>

#include "app/config/web_keys.hpp"
#include "driver/state/group_state.hpp"
#include "homeassistant/discovery/entity_choice.hpp"
#include "mqtt/api/topics.hpp"
#include "mqtt/client/broker_settings.hpp"

namespace planar::app {

struct Config {
  mqtt::Topics topics{};          // with the gateway's name
  mqtt::BrokerSettings broker{};  // with no URL where the page is the only front end
  bool snapshots = false;
  bool home_assistant = true;
  std::string home_assistant_prefix = "homeassistant";
  homeassistant::EntityChoices entities{};
  std::optional<protocol::Address> http_listen{};
  std::optional<WebSettings> web{};
  std::vector<driver::Settings> displays{};
  std::string empty_inventory{};                // see DisplayList
  std::vector<std::string> address_aliases{};   // messages, which have been logged as warnings
  std::vector<driver::GroupSettings> groups{};  // those that have state

  bool has_broker() const { return !broker.urls.empty(); }
};

// The keys that are allowed in a section: "mqtt", "homeassistant", "http", "web", or "" for the top level. A
// display's keys are in display_keys.hpp.
const std::vector<std::string>& section_keys(std::string_view section);

Config load_config(const std::filesystem::path& file);

// Paths are relative to `folder`.
Config read_config(const Node& root, const std::filesystem::path& folder);

}  // namespace planar::app
