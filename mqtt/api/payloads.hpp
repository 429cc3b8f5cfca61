// The JSON documents of the info topics, and of those that count displays.
#pragma once

#include <map>

#include "driver/fleet/problems.hpp"
#include "driver/state/census.hpp"
#include "driver/state/display_state.hpp"
#include "mqtt/api/retained.hpp"

namespace planar::mqtt {

struct DisplayInfo {
  std::string gateway{};
  driver::Identity identity{};
  // The command whose state is the display's input. The info document names it only where it is not the usual
  // one.
  std::string input_command{protocol::info_of(protocol::Role::input).default_code};
  Retained retained{};
};

std::string info_payload(std::string_view gateway, const driver::DisplayState& display,
                         const Retained& retained);
// Accepts any text and takes what fields it can, since another client may have published it.
DisplayInfo parse_info(std::string_view payload);

std::string census_payload(const driver::Census& census);

struct GatewayInfo {
  using Lists = std::map<std::string, std::vector<std::string>, std::less<>>;

  std::string version{};
  std::vector<std::string> displays{};
  // Four hex digits for each display, in the same order: a checksum of its address, by which the next run can
  // tell that it has moved. Releases before 0.3.0 have none.
  std::optional<std::string> places{};
  Lists groups{};
  std::vector<driver::Problem> problems{};  // left empty by parse_gateway_info()
  // Requests that were found retained and cleared, by topic, with their payloads' checksums. They are listed
  // because a bridge between brokers may send them again after this gateway restarts, or to another gateway.
  std::map<std::string, std::uint32_t> old_requests{};
  // These two say which topics to ask for, on brokers that replay nothing to a wildcard:
  std::vector<std::string> peers{};    // the other gateways that this one has heard of
  std::vector<std::string> leaving{};  // displays whose topics are yet to be cleared
  // The groups whose topics this gateway publishes, and those whose topics it has yet to clear. Each has the
  // codes of its states.
  Lists published_groups{};
  Lists leaving_groups{};
  std::vector<std::string>
      standing_by{};           // displays whose requests it leaves to another gateway that lists them
  bool has_snapshots = false;  // the broker may hold snapshots of its displays
  bool has_scenes = false;     // or their overrides, pauses and next changes
  bool has_numbers = false;    // or its groups' numeric topics
};

// Unlike digest(), it is the same in every build, so it can be stored.
std::uint32_t checksum(std::string_view text);
std::string place_code(const driver::Settings& display);

std::string gateway_info_payload(const GatewayInfo& info);
// Of the lists, only valid ids are taken, since topics are made from them.
GatewayInfo parse_gateway_info(std::string_view payload);

}  // namespace planar::mqtt
