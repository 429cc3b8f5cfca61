#include "protocol/profile/catalog.hpp"

#include <algorithm>
#include <array>

#include "protocol/profile/profile_loader.hpp"
#include "protocol/support/text.hpp"

namespace planar::protocol {
namespace {

constexpr std::array embedded_profiles{
#include "embedded_profiles.inc"
};

struct Catalog {
  std::vector<ProfilePtr> families;
  std::vector<Model> models;
  std::map<std::string, std::vector<const Command*>, std::less<>> reads_only_of;
};

std::vector<const Command*> find_own_reads(const Profile& family, const std::vector<Model>& models) {
  std::vector<const Command*> reads;
  reads.reserve(family.identify_by.size());
  for (const auto index : family.identify_by) reads.push_back(&family.commands[index]);
  for (const auto& command : family.commands) {
    const auto is_elsewhere = [&](const Model& model) {
      return model.profile->family != family.family && model.profile->find(command.code);
    };
    // MAC is read with write frames, which are not sent to a display that may be another maker's.
    const bool is_plain_read = command.readable && command.kind < Kind::mac;
    if (is_plain_read && std::ranges::count(reads, &command) == 0 &&
        std::ranges::none_of(models, is_elsewhere))
      reads.push_back(&command);
  }
  return reads;
}

Catalog load_catalog() {
  Catalog catalog;
  for (const std::string_view json : embedded_profiles) {
    const auto loaded = load_family(json);
    if (!loaded)
      throw std::logic_error(
          fmt::format("built-in profile {}: {}", catalog.families.size() + 1, loaded.error()));
    const auto family = catalog.families.emplace_back(*loaded);
    for (const auto& name : family->models) {
      // A model's name appears in the JSON a second time only if some command is limited to that model. Only
      // such a model gets a profile of its own. The others share their family's, which saves memory.
      const auto quoted_name = '"' + name + '"';
      const bool singled_out = json.find(quoted_name) != json.rfind(quoted_name);
      catalog.models.push_back({name, singled_out ? load_profile(json, name).value() : family});
    }
  }
  for (const auto& family : catalog.families)
    catalog.reads_only_of[family->family] = find_own_reads(*family, catalog.models);
  return catalog;
}

const Catalog& catalog() {
  static const Catalog instance = load_catalog();
  return instance;
}

ProfilePtr make_common_profile() {
  Profile common;
  common.manufacturer = families().front()->manufacturer;
  for (auto command : families().front()->commands) {
    const auto in_family = [&](const ProfilePtr& family) { return family->find(command.code) != nullptr; };
    if (!command.readable || command.is_composite() || !std::ranges::all_of(families(), in_family)) continue;
    command.index = command.read_with = common.commands.size();
    command.writable = command.is_power();
    command.is_part = false;
    command.rereads.clear();
    common.index_of[command.code] = command.index;
    common.commands.push_back(std::move(command));
  }
  common.fast_poll = {common.power().index};
  return std::make_shared<const Profile>(std::move(common));
}

}  // namespace

const std::vector<ProfilePtr>& families() { return catalog().families; }

ProfilePtr find_profile(std::string_view family, std::string_view model) {
  const auto* known = find_model(model);
  return known && known->profile->family == family ? known->profile : find_family(family);
}

ProfilePtr find_family(std::string_view family) {
  const auto found = std::ranges::find(families(), family, &Profile::family);
  return found == families().end() ? nullptr : *found;
}

Expected<ProfilePtr> load_family(std::string_view json) {
  auto profile = load_profile(json);
  if (!profile) return profile;
  const auto& family = **profile;
  if (family.identify_by.empty())
    return fail("the family {} needs \"identify_by\": reads that no other family answers", family.family);
  if (const auto* name = family.find(Role::model_name); !name || name->kind != Kind::text)
    return fail("the family {} needs MNA, or another text with the role model_name", family.family);
  return profile;
}

std::span<const Command* const> reads_only_of(std::string_view family) {
  const auto found = catalog().reads_only_of.find(family);
  if (found == catalog().reads_only_of.end()) return {};
  return found->second;
}

const std::vector<Model>& models() { return catalog().models; }

std::vector<std::string> model_names() {
  std::vector<std::string> names;
  for (const auto& model : models()) names.push_back(model.name);
  return names;
}

const Model* find_model(std::string_view name) {
  const auto* model = model_mentioned_in(name);
  if (!model) return nullptr;
  const auto given = text::comparison_key(name);
  const auto own = text::comparison_key(model->name);
  const bool names_maker =
      given.find(text::comparison_key(model->profile->manufacturer)) != std::string::npos;
  return given == own || (names_maker && given.ends_with(own)) ? model : nullptr;
}

const Model* model_mentioned_in(std::string_view text) {
  const auto folded = text::comparison_key(text);
  const Model* longest = nullptr;
  for (const auto& model : models()) {
    const bool mentioned = folded.find(text::comparison_key(model.name)) != std::string::npos;
    if (mentioned && (!longest || model.name.size() > longest->name.size())) longest = &model;
  }
  return longest;
}

std::vector<const Command*> model_name_commands() {
  std::vector<const Command*> commands;
  for (const auto& family : families()) {
    const auto* command = family->find(Role::model_name);
    if (command && std::ranges::count(commands, command->code, &Command::code) == 0)
      commands.push_back(command);
  }
  return commands;
}

const ProfilePtr& common_profile() {
  static const ProfilePtr instance = make_common_profile();
  return instance;
}

}  // namespace planar::protocol
