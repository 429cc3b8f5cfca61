#include "app/cli/shared/sources.hpp"

#include "app/config/display_keys.hpp"
#include "protocol/support/text.hpp"

namespace planar::app {
namespace {

std::filesystem::path state_dir_given(const ConfigSource& source) {
  return source.state_dir.empty() ? "" : std::filesystem::absolute(source.state_dir).lexically_normal();
}

Node nodes_of_flags(const ConfigSource& source) {
  if (source.broker.empty() && source.web.empty()) throw UsageError("give --config FILE, or --broker URL");
  auto root = command_line_map();
  auto mqtt = command_line_map();
  add_entry(mqtt, "url", source.broker);
  if (!source.base_topic.empty()) add_entry(mqtt, "base_topic", source.base_topic);
  auto displays = child_of(root, Node::Shape::list);
  for (const auto& argument : source.displays) {
    const auto parts = text::split_assignment(argument);
    if (!parts) root.refuse(fmt::format("--display takes ID=ADDRESS, not {}", text::quoted(argument)));
    auto display = command_line_map();
    add_entry(display, "id", std::string(parts->first));
    add_entry(display, "address", std::string(parts->second));
    displays.items.push_back(std::make_shared<const Node>(std::move(display)));
  }
  if (!source.web.empty()) {
    if (const auto address = protocol::parse_address(source.web); address && !is_loopback(address->location))
      root.refuse(
          "--web takes loopback only, such as 127.0.0.1:8080; for other machines, use a configuration with a "
          "password");
    auto web = command_line_map();
    add_entry(web, "listen", source.web);
    if (!source.state_dir.empty()) add_entry(web, "manage", "true");
    add_entry(root, "web", std::move(web));
  }
  add_entry(root, "name", source.name);
  if (!source.broker.empty()) add_entry(root, "mqtt", std::move(mqtt));
  add_entry(root, "displays", std::move(displays));
  return root;
}

}  // namespace

Config config_for_gateway(const ConfigSource& source) {
  if (!source.file.empty()) return load_config(source.file, state_dir_given(source));
  return read_config(nodes_of_flags(source), std::filesystem::current_path(), state_dir_given(source));
}

Config config_of(const ConfigSource& source) {
  auto config = config_for_gateway(source);
  warn_of_page_entries(config);
  return config;
}

Config config_of_page_alone(ConfigSource source) {
  source.web = "127.0.0.1:8080";
  return config_of(source);
}

Config config_in_part(const ConfigSource& source, Extent extent) {
  if (!source.file.empty()) return load_config_in_part(source.file, extent, state_dir_given(source));
  Config config;
  config.state_dir = source.state_dir.empty() ? state_dir_of_environment() : state_dir_given(source);
  if (config.state_dir.empty()) throw UsageError("give --config FILE, or --state-dir FOLDER");
  if (extent == Extent::displays_too)
    config.displays = read_site_displays({}, SiteFile::parse(read_site_text(config.state_dir).text).value());
  return config;
}

Config config_with_broker(const ConfigSource& source) {
  auto config = config_of(source);
  if (!config.has_broker())
    throw UsageError(fmt::format("this needs a broker, and {} has no `mqtt`; its web page shows the displays",
                                 source.file));
  return config;
}

protocol::Model model_of(const std::string& model, const std::string& profile_file) {
  if (!profile_file.empty()) {
    auto profile = load_profile_file(profile_file, model);
    if (!model.empty()) return {model, profile};
    return {profile->models.empty() ? profile->family : profile->models.front(), profile};
  }
  if (const auto* known = protocol::find_model(model)) return *known;
  if (auto family = protocol::find_family(text::lower(model))) return {family->models.front(), family};
  if (std::error_code ignored; std::filesystem::is_regular_file(model, ignored)) return model_of("", model);
  throw UsageError(
      fmt::format("{}; give a profile's file, or one of {}",
                  model.empty() ? "a model is needed" : text::quoted(model) + " is not a known model",
                  text::join(protocol::model_names())));
}

}  // namespace planar::app
