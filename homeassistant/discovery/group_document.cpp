#include "homeassistant/discovery/group_document.hpp"

#include <fmt/core.h>

#include "homeassistant/discovery/component.hpp"
#include "homeassistant/discovery/names.hpp"
#include "homeassistant/discovery/programme_entities.hpp"
#include "protocol/profile/catalog.hpp"

namespace planar::homeassistant {
namespace {

using protocol::Command;

// Each once, in the members' order, so that the same group always gives the same document.
std::vector<const protocol::Profile*> profiles_of(const std::vector<Device>& members) {
  std::vector<const protocol::Profile*> profiles;
  const auto add = [&](const protocol::Profile* profile) {
    if (std::ranges::count(profiles, profile) == 0) profiles.push_back(profile);
  };
  for (const auto& member : members) {
    if (member.profile) {
      add(member.profile);
    } else {
      for (const auto& family : protocol::families()) add(family.get());
    }
  }
  return profiles;
}

std::optional<Command> in_common(const driver::SharedSetting& setting,
                                 const std::vector<const protocol::Profile*>& profiles) {
  std::optional<Command> common;
  for (const auto* profile : profiles) {
    const auto* own = setting.in(*profile);
    if (!own || !own->writable || own->guarded || (common && common->kind != own->kind)) return std::nullopt;
    if (!common) common = *own;
    common->low = std::max(common->low, own->low);
    common->high = std::min(common->high, own->high);
    std::erase_if(common->options, [&](const protocol::Option& option) {
      return std::ranges::count(own->options, option.label, &protocol::Option::label) == 0;
    });
  }
  const bool leaves_a_choice =
      common->kind == protocol::Kind::number ? common->low < common->high : !common->options.empty();
  return leaves_a_choice ? common : std::nullopt;
}

// The members that are on may share a value which the others can't take. Home Assistant would log an error
// for that, so it is shown as unknown.
void show_strange_values_as_unknown(nlohmann::json& component, const Entity& entity) {
  const auto& command = *entity.command;
  if (entity.platform == "number") {
    component["value_template"] =
        fmt::format("{{{{ value if value | is_number and {} <= value | int <= {} else 'None' }}}}",
                    command.low, command.high);
  } else if (entity.platform == "select") {
    std::vector<std::string> names;
    names.reserve(command.options.size());
    for (std::size_t i = 0; i < command.options.size(); ++i) {
      names.push_back(template_literal(command.options[i].label) + ": " +
                      template_literal(component["options"][i].get<std::string>()));
    }
    component["value_template"] = fmt::format("{{{{ {{{}}}.get(value, 'None') }}}}", text::join(names));
  }
}

}  // namespace

driver::Settings as_one_display(const driver::GroupSettings& group, const std::vector<Device>& members) {
  const auto profiles = profiles_of(members);
  protocol::Profile profile;
  const auto add = [&](Command command) {
    command.prominent = true;
    profile.index_of[command.code] = command.index = profile.commands.size();
    profile.commands.push_back(std::move(command));
  };
  add(profiles.front()->power());
  for (const auto& setting : driver::shared_settings(members.front().settings)) {
    if (auto command = in_common(setting, profiles)) add(std::move(*command));
  }

  auto input_names = members.front().settings.input_names;
  for (const auto& member : members) {
    std::erase_if(input_names, [&](const auto& name) {
      return std::ranges::count(member.settings.input_names, name) == 0;
    });
  }
  return {.id = group.id,
          .name = group.name,
          .area = group.area,
          .profile = std::make_shared<const protocol::Profile>(std::move(profile)),
          .input_names = std::move(input_names)};
}

std::string group_document(const Origin& origin, const driver::Settings& group, bool is_scheduled) {
  // The group's own availability is `offline` while all of its members are asleep, and a scene must work
  // then.
  auto document =
      origin.document_via_gateway(group.id, group.name, group.area, origin.topics.members(group.id),
                                  "value and value_json.offline < value_json.total");
  document["device"]["model"] = "Group of displays";
  auto entities = controls_of(*group.profile, false);
  add_programme_entities(entities, origin, *group.profile, is_scheduled);
  for (const auto& entity : entities) {
    auto& component = document["components"][entity.key] = component_of(entity, origin, group);
    component["platform"] = entity.platform;
    if (entity.command) show_strange_values_as_unknown(component, entity);
  }
  return compact(document);
}

}  // namespace planar::homeassistant
