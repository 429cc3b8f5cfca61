// Builds the names of one gateway's topics, and takes incoming topics apart.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace planar::mqtt {

inline constexpr std::string_view online = "online";
inline constexpr std::string_view offline = "offline";

// The gateway's own topics have this level where a display's id would be, so no display or group may have it
// as its id.
inline constexpr std::string_view gateway_level = "gateway";

// A valid id has 1 to 64 of these characters: A-Z a-z 0-9 _ -
bool is_valid_id(std::string_view id);

// Whether `topic` is `root`, or lies below it.
bool is_within(std::string_view topic, std::string_view root);

// Whether a subscription to `filter` receives `topic`.
bool matches(std::string_view filter, std::string_view topic);

struct Topics {
  std::string base = "planar";
  std::string gateway = "main";

  std::string set(std::string_view id) const;
  std::string set(std::string_view id, std::string_view command) const;
  std::string get(std::string_view id) const;
  std::string get(std::string_view id, std::string_view command) const;
  std::string state(std::string_view id, std::string_view command) const;
  std::string numeric(std::string_view id, std::string_view command) const;
  std::string numeric_status(std::string_view id) const { return numeric(id, "status"); }
  std::string result(std::string_view id) const;
  std::string event(std::string_view id) const;
  std::string availability(std::string_view id) const;
  std::string info(std::string_view id) const;
  std::string status(std::string_view id) const;
  std::string snapshot(std::string_view id) const;
  std::string next(std::string_view id) const;
  std::string members(std::string_view group) const;

  std::string gateway_availability() const { return of_gateway(gateway, "availability"); }
  std::string gateway_info() const { return of_gateway(gateway, "info"); }
  std::string gateway_displays() const { return of_gateway(gateway, "displays"); }
  std::string gateway_instance() const { return of_gateway(gateway, "instance"); }
  std::string gateway_mark() const { return of_gateway(gateway, "mark"); }
  std::string gateway_bookmark() const { return of_gateway(gateway, "bookmark"); }
  std::string of_gateway(std::string_view name, std::string_view leaf) const;

  // The levels that follow the base topic. Empty for a topic outside it.
  std::vector<std::string_view> levels(std::string_view topic) const;

  // The id in a topic below a display or group. Empty for any other.
  std::string_view id_in(std::string_view topic) const;
  bool is_request(std::string_view topic) const;
  // A filter for the topics that an ACL would treat like this one. `reserved_root` is Home Assistant's
  // prefix. A topic outside both that and the base topic is returned as it is.
  std::string kind_of(std::string_view topic, std::string_view reserved_root) const;

  bool operator==(const Topics&) const = default;
};

}  // namespace planar::mqtt
