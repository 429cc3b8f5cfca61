#include "mqtt/api/topics.hpp"

#include <algorithm>
#include <array>

#include <fmt/core.h>

#include "protocol/support/text.hpp"

namespace planar::mqtt {
namespace {

// The two levels below `base`, and all that follows them. Unlike levels(), it allocates nothing, since every
// message goes through it.
std::array<std::string_view, 3> parts_of(std::string_view topic, std::string_view base) {
  std::array<std::string_view, 3> parts;
  if (!is_within(topic, base)) return parts;
  topic.remove_prefix(base.size());
  for (auto& part : parts) {
    if (topic.empty()) break;
    topic.remove_prefix(1);
    part = &part == &parts.back() ? topic : topic.substr(0, topic.find('/'));
    topic.remove_prefix(part.size());
  }
  return parts;
}

}  // namespace

bool is_valid_id(std::string_view id) {
  return !id.empty() && id.size() <= 64 && std::ranges::all_of(id, [](char c) {
    return (c >= 'A' && c <= 'Z') || (c >= 'a' && c <= 'z') || (c >= '0' && c <= '9') || c == '_' || c == '-';
  });
}

bool is_within(std::string_view topic, std::string_view root) {
  return topic.starts_with(root) && (topic.size() == root.size() || topic[root.size()] == '/');
}

bool matches(std::string_view filter, std::string_view topic) {
  if (filter.find_first_of("+#") == std::string_view::npos) return filter == topic;
  const auto wanted = text::split(filter, '/');
  const auto levels = text::split(topic, '/');
  for (std::size_t i = 0; i < wanted.size(); ++i) {
    if (wanted[i] == "#") return true;
    if (i == levels.size() || (wanted[i] != "+" && wanted[i] != levels[i])) return false;
  }
  return wanted.size() == levels.size();
}

std::string Topics::set(std::string_view id) const { return fmt::format("{}/{}/set", base, id); }

std::string Topics::set(std::string_view id, std::string_view command) const {
  return fmt::format("{}/{}/set/{}", base, id, command);
}

std::string Topics::get(std::string_view id) const { return fmt::format("{}/{}/get", base, id); }

std::string Topics::get(std::string_view id, std::string_view command) const {
  return fmt::format("{}/{}/get/{}", base, id, command);
}

std::string Topics::state(std::string_view id, std::string_view command) const {
  return fmt::format("{}/{}/state/{}", base, id, command);
}

std::string Topics::numeric(std::string_view id, std::string_view command) const {
  return fmt::format("{}/{}/numeric/{}", base, id, command);
}

std::string Topics::result(std::string_view id) const { return fmt::format("{}/{}/result", base, id); }

std::string Topics::event(std::string_view id) const { return fmt::format("{}/{}/event", base, id); }

std::string Topics::availability(std::string_view id) const {
  return fmt::format("{}/{}/availability", base, id);
}

std::string Topics::info(std::string_view id) const { return fmt::format("{}/{}/info", base, id); }

std::string Topics::status(std::string_view id) const { return fmt::format("{}/{}/status", base, id); }

std::string Topics::snapshot(std::string_view id) const { return fmt::format("{}/{}/snapshot", base, id); }

std::string Topics::next(std::string_view id) const { return fmt::format("{}/{}/next", base, id); }
std::string Topics::members(std::string_view group) const {
  return fmt::format("{}/{}/members", base, group);
}

std::string Topics::of_gateway(std::string_view name, std::string_view leaf) const {
  return fmt::format("{}/{}/{}/{}", base, gateway_level, name, leaf);
}

std::vector<std::string_view> Topics::levels(std::string_view topic) const {
  if (!is_within(topic, base) || topic.size() == base.size()) return {};
  return text::split(topic.substr(base.size() + 1), '/');
}

std::string_view Topics::id_in(std::string_view topic) const {
  const auto [id, leaf, rest] = parts_of(topic, base);
  return leaf.empty() || id == gateway_level ? std::string_view{} : id;
}

bool Topics::is_request(std::string_view topic) const {
  const auto [id, leaf, rest] = parts_of(topic, base);
  return id != gateway_level && (leaf == "set" || leaf == "get");
}

std::string Topics::kind_of(std::string_view topic, std::string_view reserved_root) const {
  // Home Assistant's prefix may lie within the base topic, or the other way round. The longer one wins.
  if (!reserved_root.empty() && is_within(topic, reserved_root) &&
      (!is_within(topic, base) || reserved_root.size() > base.size())) {
    return std::string(topic.substr(0, topic.find('/', reserved_root.size() + 1))) + "/#";
  }
  const auto [id, leaf, rest] = parts_of(topic, base);
  if (leaf.empty()) return std::string(topic);
  if (id == gateway_level) return of_gateway("+", rest.empty() ? "#" : rest.substr(0, rest.find('/')));
  const bool has_commands = leaf == "state" || leaf == "numeric" || leaf == "set" || leaf == "get";
  return std::string(base).append("/+/").append(leaf).append(has_commands ? "/#" : "");
}

}  // namespace planar::mqtt
