#include "driver/request/scene_values.hpp"

#include <algorithm>
#include <set>

#include "driver/request/request_plan.hpp"

namespace planar::driver {

bool is_lasting_setting(const protocol::Command& command) {
  return command.readable && command.kind != protocol::Kind::days && command.kind != protocol::Kind::clock &&
         command.section != "clock";
}

std::optional<SceneValue> value_on(const protocol::Profile& profile, const Scene::Setting& setting,
                                   const Settings& settings) {
  const auto* command = profile.find_by_code_or_name(setting.word);
  if (!command || command->code != setting.code || !command->writable || command->guarded ||
      !is_lasting_setting(*command))
    return std::nullopt;
  for (const auto& choice : setting.choices) {
    const auto intent = parse_setting(*command, choice, settings);
    const auto* bytes = intent ? std::get_if<protocol::Bytes>(&*intent) : nullptr;
    if (auto value = bytes ? protocol::decode_value(*command, *bytes) : std::nullopt)
      return SceneValue{command, std::move(*value), *bytes};
  }
  return std::nullopt;
}

std::vector<SceneValue> values_on(const protocol::Profile& profile, const Scene& scene,
                                  const Settings& settings) {
  std::vector<SceneValue> values;
  for (const auto& setting : scene.settings) {
    if (auto value = value_on(profile, setting, settings)) values.push_back(std::move(*value));
  }
  std::ranges::stable_sort(values, {}, [&](const SceneValue& each) {
    return place_in_writing(profile, *each.command, each.value);
  });
  return values;
}

std::vector<std::string> skipped_on(const protocol::Profile& profile, const Scene& scene,
                                    const Settings& settings) {
  std::set<std::string_view> seen;
  for (const auto& setting : scene.settings) {
    if (value_on(profile, setting, settings)) seen.insert(setting.word);
  }
  std::vector<std::string> codes;
  for (const auto& setting : scene.settings) {
    const auto* command = profile.find_by_code_or_name(setting.word);
    if (seen.insert(setting.word).second) codes.push_back(command ? command->code : setting.code);
  }
  return codes;
}

std::ptrdiff_t place_in_writing(const protocol::Profile& profile, const protocol::Command& command,
                                std::string_view value) {
  if (command.is_power()) return value == "ON" ? -1 : std::ssize(profile.write_first) + 1;
  return profile.place_in_writing(command.index);
}

}  // namespace planar::driver
