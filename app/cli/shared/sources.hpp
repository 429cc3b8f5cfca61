// Turns what several subcommands take on the command line into a configuration or a profile.
#pragma once

#include "app/config/config.hpp"
#include "protocol/profile/catalog.hpp"

namespace planar::app {

// A configuration file, or just enough flags to stand in for one.
struct ConfigSource {
  std::string file{};
  std::string broker{};
  std::vector<std::string> displays{};  // ID=ADDRESS
  std::string name = "trial";
  std::string base_topic{};
  std::string web{};  // HOST:PORT
  std::string state_dir{};
};

Config config_for_gateway(const ConfigSource& source);
// The same, with a warning for what the page has added that is left out.
Config config_of(const ConfigSource& source);
// What a gateway with just the page has in the state directory.
Config config_of_page_alone(ConfigSource source);
// The same, for a subcommand that makes no sense without a broker.
Config config_with_broker(const ConfigSource& source);
// Enough to find a gateway by. With no file, that is its state directory alone, and what the page has added
// there.
Config config_in_part(const ConfigSource& source, Extent extent);

// `model` may also be a family, or a profile's file.
protocol::Model model_of(const std::string& model, const std::string& profile_file);

}  // namespace planar::app
