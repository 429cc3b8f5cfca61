#include "app/config/scene_list.hpp"

#include "app/config/display_keys.hpp"
#include "driver/automation/directives.hpp"
#include "driver/request/request_plan.hpp"
#include "driver/request/scene_values.hpp"
#include "protocol/profile/catalog.hpp"
#include "protocol/support/text.hpp"

namespace planar::app {
namespace {

using driver::Scene;

constexpr std::size_t most_settings_in_a_scene = 512;
constexpr std::size_t most_choices = 16;

}  // namespace

// The kinds of display that a scene may meet.
class SceneReader::Models {
 public:
  explicit Models(const std::vector<driver::Settings>& displays) {
    for (const auto& model : protocol::models()) add(model.profile);
    std::set<driver::Pairs> seen{{}};
    for (const auto& display : displays) {
      if (display.profile) add(display.profile);
      if (seen.insert(display.input_names).second) namings_.push_back({.input_names = display.input_names});
    }
  }

  // One for each code that the word stands for.
  std::vector<Scene::Setting> read(const Node& key, const Node& value) const {
    auto word = text::upper(text::trim(key.scalar));
    if (word == "POWER") word = protocol::power_code;
    const auto commands = commands_named(word, key);
    std::vector<std::string> choices;
    if (value.shape == Node::Shape::nothing || value.one_or_many().empty())
      key.refuse(fmt::format("{} needs a value", key.scalar));
    if (value.items.size() > most_choices)
      value.refuse(fmt::format("a list has {} values at most", most_choices));
    for (const auto* choice : value.one_or_many()) choices.push_back(read_choice(*choice, commands));

    std::vector<Scene::Setting> settings;
    for (const auto* command : commands) {
      if (std::ranges::count(settings, command->code, &Scene::Setting::code) == 0)
        settings.push_back({word, command->code, choices});
    }
    return settings;
  }

 private:
  using Commands = std::vector<const protocol::Command*>;

  void add(const protocol::ProfilePtr& profile) {
    if (std::ranges::count(profiles_, profile) == 0) profiles_.push_back(profile);
  }

  static std::string objection_to(const protocol::Command& command) {
    if (command.is_momentary()) return "is a key or an action";
    if (!command.writable) return "can be read, but not set";
    if (command.guarded) return "is guarded";
    return driver::is_lasting_setting(command) ? "" : "has no value that stays and can be read back";
  }

  Commands commands_named(const std::string& word, const Node& key) const {
    Commands commands;
    std::string objection;
    for (const auto* profile : profiles()) {
      const auto* command = profile->find_by_code_or_name(word);
      if (!command) continue;
      if (const auto why = objection_to(*command); why.empty()) {
        commands.push_back(command);
      } else {
        objection = fmt::format("{} {}, so a scene can't have it", command->code, why);
      }
    }
    if (!commands.empty()) return commands;
    key.refuse(objection.empty() ? driver::no_such_command(word, "any model", profiles()) : objection);
  }

  // Power is given as its state spells it, since whether a scene wakes a display is the same for all models.
  std::string read_choice(const Node& node, const Commands& commands) const {
    const auto& choice = node.text("a scene's value");
    std::vector<std::string> allowed;
    for (const auto* command : commands) {
      for (const auto& naming : namings_) {
        const auto intent = driver::parse_setting(*command, choice, naming);
        if (!intent) continue;
        const auto* bytes = std::get_if<protocol::Bytes>(&*intent);
        if (!bytes)
          node.refuse(
              fmt::format("a scene holds values only, and {} is a step or a toggle", text::quoted(choice)));
        return command->is_power() ? protocol::text_of(decode_value(*command, *bytes)) : choice;
      }
      if (auto values = allowed_values(*command); std::ranges::count(allowed, values) == 0)
        allowed.push_back(std::move(values));
    }
    node.refuse(fmt::format("no model has the value {} for {}; allowed: {}", text::quoted(choice),
                            commands.front()->code, text::join(allowed, "; or ")));
  }

  std::vector<const protocol::Profile*> profiles() const {
    std::vector<const protocol::Profile*> all(profiles_.size());
    std::ranges::transform(profiles_, all.begin(), &protocol::ProfilePtr::get);
    return all;
  }

  std::vector<protocol::ProfilePtr> profiles_;
  std::vector<driver::Settings> namings_{{}};
};

SceneReader::SceneReader(const std::vector<driver::Settings>& displays)
    : models_(std::make_shared<const Models>(displays)) {}

Scene SceneReader::read(const Node::Entry& entry, const std::vector<driver::ScenePtr>& earlier) const {
  const auto& key = *entry.key;
  const auto& node = *entry.value;
  if (earlier.size() == most_scenes)
    key.refuse(fmt::format("a gateway takes {} scenes at most", most_scenes));
  Scene scene{read_id(key, "a scene's id")};
  if (std::ranges::count(earlier, text::lower(scene.id),
                         [](const auto& each) { return text::lower(each->id); }) > 0)
    key.refuse(fmt::format("the id {} is already that of a scene, but for upper and lower case", scene.id));
  if (driver::is_reserved_scene_id(scene.id))
    key.refuse(fmt::format("{} can't be a scene's id, since it means that there is no override", scene.id));
  if (node.shape != Node::Shape::map || node.entries.empty())
    key.refuse(
        fmt::format("the scene {} must be a map of values, such as {{power: ON, input: HDMI1}}", scene.id));
  if (node.entries.size() > most_settings_in_a_scene)
    key.refuse(fmt::format("a scene has {} values at most", most_settings_in_a_scene));
  for (const auto& [name, value] : node.entries) {
    for (auto& setting : models_->read(*name, *value)) {
      if (std::ranges::count(scene.settings, setting.code, &Scene::Setting::code) > 0)
        name->refuse(fmt::format("{} is given twice", setting.code));
      scene.settings.push_back(std::move(setting));
    }
  }
  return scene;
}

const std::string& read_scene_id(const Node& node, const std::vector<std::string>& known) {
  const auto& id = node.text("a scene's id");
  if (std::ranges::count(known, id) > 0) return id;
  node.refuse(
      known.empty()
          ? fmt::format("{} is not a scene, since the configuration has no `scenes`", text::quoted(id))
          : fmt::format("{} is not a scene; the nearest is {}", text::quoted(id), text::nearest(id, known)),
      Mistake::Cause::dangling);
}

}  // namespace planar::app
