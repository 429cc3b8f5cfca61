#include "app/manage/site_documents.hpp"

#include "app/config/config_json.hpp"
#include "app/files/json_nodes.hpp"
#include "app/manage/edits.hpp"
#include "driver/request/scene_values.hpp"
#include "homeassistant/dashboard/yaml_text.hpp"
#include "protocol/profile/catalog.hpp"
#include "protocol/profile/command_json.hpp"
#include "protocol/support/text.hpp"

namespace planar::app {
namespace {

using protocol::Json;

// An object's own emplace() would search all of its keys each time.
void append_new(Json& object, std::string key, Json value) {
  object.get_ref<Json::object_t&>().emplace_back(std::move(key), std::move(value));
}

void add_to_section(Json& section, const std::string& id, Json keys) {
  if (section.is_array()) {
    section.push_back(std::move(keys));
  } else {
    append_new(section, id, std::move(keys));
  }
}

Json empty_section(EntryKind kind) { return kind == EntryKind::displays ? Json::array() : Json::object(); }

Json section_of_site(EntryKind kind, const SiteBasis& basis, const SiteFile& page) {
  auto section = empty_section(kind);
  std::set<std::string> locked;
  const auto add = [&](const std::string& id, Json keys, bool is_locked) {
    if (!keys.is_object()) keys = Json::object();
    keys["locked"] = is_locked;
    if (is_locked) locked.insert(id);
    add_to_section(section, id, std::move(keys));
  };
  if (kind == EntryKind::displays) {
    for (const auto& display : basis.list.displays)
      add(display.id, display_json(display, basis.list.entities.of(display.id)), /*is_locked=*/true);
  } else if (const auto* node = basis.root.find(name_of(kind))) {
    for (const auto& [key, value] : node->entries) add(key->scalar, json_of_node(*value), /*is_locked=*/true);
  }
  for (const auto& [id, keys] : page.of(kind)) {
    if (!locked.contains(id)) add(id, keys, /*is_locked=*/false);
  }
  return section;
}

// The configuration's reader would expand a variable, and take a null for that word.
Json fit_for_yaml(const Json& json) {
  if (json.is_string()) return text::replace_all(json.get<std::string>(), "${", "$${");
  if (!json.is_structured()) return json;
  auto fit = Json(json.type());
  for (const auto& [key, value] : json.items()) {
    if (!value.is_null()) add_to_section(fit, key, fit_for_yaml(value));
  }
  return fit;
}

// A display is in force without a scene that is disabled, but `run` would refuse a file that lacks it.
std::vector<std::string> take_disabled_scenes_from_baseline(Json& display, const driver::Agenda& agenda) {
  if (!display.contains("baseline")) return {};
  const auto baseline = node_of_json(display["baseline"], "");
  std::vector<std::string> kept;
  std::vector<std::string> taken;
  for (const auto* id : baseline.one_or_many())
    (agenda.scene(id->scalar) ? kept : taken).push_back(id->scalar);
  if (!taken.empty()) display["baseline"] = kept;
  return taken;
}

// No secret leaves by the page.
Json gateway_for_export(const Config& config) {
  Json json{{"name", config.topics.gateway}};
  for (const auto& url : config.broker.urls)
    json["mqtt"]["url"].push_back(url.text().substr(0, url.text().find('?')));
  if (config.has_broker()) json["mqtt"]["base_topic"] = config.topics.base;
  json["web"]["listen"] = protocol::Address{"127.0.0.1", config.web->listen.port}.text();
  json["web"]["manage"] = manage_json(*config.web->manage);
  json["state_dir"] = config.state_dir.string();
  return json;
}

}  // namespace

Json site_document(const Config& config) {
  const auto page = SiteFile::parse(config.site_file.text).value();
  Json json;
  auto tags = Json::object();
  for (const auto kind : entry_kinds) {
    json[std::string(name_of(kind))] = section_of_site(kind, *config.basis, page);
    for (const auto& [id, keys] : page.of(kind))
      append_new(tags, EntryName{kind, id}.path(), tag_of(protocol::to_text(keys)));
  }
  json["tags"] = std::move(tags);
  json["disabled"] = Json::array();
  for (const auto& fault : config.faults) {
    json["disabled"].push_back(
        {{"entry", fault.entry.path()}, {"locked", !fault.is_the_pages}, {"message", fault.description()}});
  }
  const auto* defaults = config.basis->root.find("defaults");
  json["defaults"] = defaults ? json_of_node(*defaults) : Json::object();
  return json;
}

Json lasting_settings_document(const Config& config) {
  std::vector<protocol::ProfilePtr> profiles;
  const auto add_profile = [&](const protocol::ProfilePtr& profile) {
    if (profile && std::ranges::count(profiles, profile) == 0) profiles.push_back(profile);
  };
  for (const auto& model : protocol::models()) add_profile(model.profile);
  for (const auto& display : config.basis->list.displays) add_profile(display.profile);
  auto by_code = Json::object();
  for (const auto& profile : profiles) {
    for (const auto& command : profile->commands) {
      if (!command.writable || command.guarded || !driver::is_lasting_setting(command)) continue;
      auto& known = *by_code.emplace(command.code, command_json(command, *profile)).first;
      for (const auto& option : command.options) {
        if (std::ranges::count(known["labels"], Json(option.label)) == 0)
          known["labels"].push_back(option.label);
      }
    }
  }
  return Json::array_t(by_code.begin(), by_code.end());
}

std::string exported_yaml(const Config& config) {
  const auto page = SiteFile::parse(config.site_file.text).value();
  std::set<EntryName> disabled;
  for (const auto& fault : config.faults) {
    if (fault.is_the_pages) disabled.insert(fault.entry);
  }
  Json entries;
  std::string comments;
  for (const auto kind : entry_kinds) {
    auto section = empty_section(kind);
    for (auto [id, keys] : page.of(kind)) {
      const EntryName name{kind, id};
      if (disabled.contains(name)) {
        comments += fmt::format("# Disabled: {}: {}\n", name.path(),
                                fit_for_yaml(keys).dump(-1, ' ', /*ensure_ascii=*/true));
        continue;
      }
      if (kind == EntryKind::displays) {
        for (const auto& scene : take_disabled_scenes_from_baseline(keys, *config.agenda))
          comments += fmt::format("# Left out of the baseline of {}: {}\n", id, scene);
      }
      add_to_section(section, id, keys.is_null() ? Json::object() : std::move(keys));
    }
    if (!section.empty() || kind == EntryKind::displays)
      entries[std::string(name_of(kind))] = std::move(section);
  }
  return fmt::format(
      "# For a new file, add any user name and password under mqtt. For a file that you have, leave this "
      "part out.\n{}\n"
      "# What the page has added. It may rely on the defaults, scenes and displays of the gateway's own "
      "file.\n{}{}",
      homeassistant::yaml_text(fit_for_yaml(gateway_for_export(config))),
      homeassistant::yaml_text(fit_for_yaml(entries)), comments);
}

}  // namespace planar::app
