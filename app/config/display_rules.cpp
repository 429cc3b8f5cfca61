#include "app/config/display_rules.hpp"

#include <algorithm>

#include "driver/request/request_plan.hpp"
#include "driver/request/scene_values.hpp"
#include "protocol/profile/catalog.hpp"
#include "protocol/support/text.hpp"

namespace planar::app {
namespace {

using Profiles = std::vector<protocol::ProfilePtr>;

// The label of the input that writing `value` would select, in the first profile that accepts it.
std::optional<std::string> input_meant_by(std::string_view value, const Profiles& profiles) {
  for (const auto& profile : profiles) {
    const auto* input = profile->find(protocol::Role::input);
    if (!input || input->kind != protocol::Kind::choice) continue;
    if (const auto intent = protocol::parse_intent(*input, value))
      return protocol::decode_value(*input, std::get<protocol::Bytes>(*intent));
  }
  return std::nullopt;
}

void check_input_name(const Node& node, const std::string& label, const Profiles& profiles,
                      const driver::Settings& settings) {
  const auto& name = node.text("an input's name");
  const auto compared = text::comparison_key(text::unquote(name));
  if (compared.empty() || compared == "NONE" || text::printable(name) != name || text::trim(name) != name) {
    node.refuse(fmt::format("{} can't be an input's name", text::quoted(name)));
  }
  if (const auto other = input_meant_by(name, profiles); other && other != label) {
    node.refuse(
        fmt::format("the name {} for {} collides with the input {}", text::quoted(name), label, *other));
  }
  for (const auto& [other_label, other_name] : settings.input_names) {
    if (other_label == label) node.refuse(fmt::format("{} is named twice", label));
    if (text::comparison_key(text::unquote(other_name)) == compared) {
      node.refuse(
          fmt::format("the name {} for {} collides with that of {}", text::quoted(name), label, other_label));
    }
  }
}

}  // namespace

void read_input_names(const Node& node, bool inherited, driver::Settings& settings) {
  if (node.shape != Node::Shape::map)
    node.refuse("input_names must be a map, such as {HDMI1: Signage player}");
  const auto profiles = settings.profile ? Profiles{settings.profile} : protocol::families();
  for (const auto& [key, value] : node.entries) {
    const auto label = input_meant_by(key->scalar, profiles);
    if (!label && inherited && input_meant_by(key->scalar, protocol::families())) continue;
    if (!label)
      key->refuse(
          fmt::format("{} is not an input of the display {}", text::quoted(key->scalar), settings.id));
    check_input_name(*value, *label, profiles, settings);
    settings.input_names.emplace_back(*label, value->scalar);
  }
}

void read_hold(const Node& node, driver::Settings& settings) {
  if (node.shape != Node::Shape::map) node.refuse("hold must be a map, such as {MIN: HDMI1, KLC: ON}");
  for (const auto& [key, value] : node.entries) {
    const driver::Request request{driver::Request::Verb::set_one,
                                  {{text::upper(key->scalar), value->text("a held value")}}};
    // Checking the value as a write also refuses one that conflicts with an earlier hold, so two holds can't
    // keep undoing each other.
    const auto plan = settings.profile ? plan_request(request, *settings.profile, settings)
                                       : plan_for_any_family(request, settings);
    if (!plan) key->refuse("hold: " + plan.error().front().message);
    const auto& [command, intent] = plan->front();
    if (!driver::is_lasting_setting(*command))
      key->refuse(fmt::format("hold: {} is not a setting that can be held", command->code));
    if (!std::holds_alternative<protocol::Bytes>(intent))
      key->refuse(fmt::format("hold: {} needs a plain value", command->code));
    settings.hold.emplace_back(command->code, value->scalar);
  }
}

}  // namespace planar::app
