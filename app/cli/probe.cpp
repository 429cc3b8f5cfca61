// `planar2mqtt probe` finds one display, and prints the configuration for it.
#include "app/cli/command_line.hpp"
#include "app/cli/shared/options.hpp"
#include "app/probe/description.hpp"
#include "app/probe/report.hpp"
#include "app/probe/search.hpp"
#include "protocol/profile/catalog.hpp"
#include "protocol/support/json_input.hpp"
#include "protocol/support/text.hpp"

namespace planar::app {
namespace {

Description describe_display(const driver::Settings& settings, const FoundDisplay& found_display) {
  if (!found_display.on)
    return {.warnings = {"The display is in standby, where it answers POW alone. Turn it on and probe again "
                         "to learn its model."}};
  DirectDisplay display(settings);
  auto description = describe(display);
  if (const auto& sleep = description.deep_sleep) {
    description.warnings.push_back(
        fmt::format("Power saving ({0}) is {1}, so once the display is off it may not be woken from afar. "
                    "Mend it with: planar2mqtt set ADDRESS {0} '{2}'",
                    sleep->code, sleep->mode, sleep->waking_mode));
  }
  return description;
}

// A `model` in the configuration goes stale when the display is swapped, so one that the user has given is
// kept only where the display can't be recognised without it.
bool needs_model(driver::Settings settings, const FoundDisplay& found_display) {
  if (settings.model.empty() || !settings.profile_file.empty()) return !settings.model.empty();
  const auto family = std::exchange(settings.profile, nullptr)->family;
  settings.model.clear();
  const auto detected = describe_display(settings, found_display).identity;
  return detected.confirmed != true || detected.family != family;
}

std::string describe_dialect(const protocol::Dialect& dialect) {
  std::vector<std::string> traits;
  if (dialect.reply_type != protocol::FrameType::reply)
    traits.emplace_back("replies repeat the request's TYPE");
  if (dialect.ends_with_cr) traits.emplace_back("a CR follows each reply");
  if (dialect.echoes) traits.emplace_back("the link echoes each request");
  return traits.empty() ? "as in the manual" : text::join(traits) + " (no setting is needed)";
}

std::string config_lines(const driver::Settings& settings, const Description& description,
                         const std::string& address, bool with_model) {
  auto lines = fmt::format("displays:\n  - id: display1\n    address: {}\n", protocol::to_text(address));
  if (settings.address.sets_baud()) lines += fmt::format("    baud: {}\n", *settings.baud);
  lines += fmt::format("    monitor_id: {}\n", *settings.monitor_id);
  if (!settings.profile_file.empty())
    lines += fmt::format("    profile: {}\n", protocol::to_text(settings.profile_file));
  if (with_model) {
    lines += fmt::format("    model: {}\n",
                         settings.profile_file.empty() ? settings.model : protocol::to_text(settings.model));
  } else if (description.identity.confirmed == false) {
    lines += "    # Only if it is a Planar EP, add `model` with the name on its label.\n";
  }
  return lines + (settings.trailing_cr ? "    trailing_cr: true\n" : "");
}

int print_not_found(const NotFound& failure, Format format) {
  if (format == Format::json) {
    print(protocol::to_text({{"found", false},
                             {"symptom", failure.symptom},
                             {"finding", failure.finding},
                             {"likely_causes", failure.likely_causes}},
                            2) +
          '\n');
    return exit_failed;
  }
  print(failure.finding + (failure.likely_causes.empty() ? "\n" : "\nLikely causes:\n"));
  for (const auto& cause : failure.likely_causes) print("  - " + cause + '\n');
  return exit_failed;
}

void add_report(protocol::Json& json, const ProbeReport& report) {
  for (const auto& read : report.reads) {
    json["reads"].push_back(
        {{"command", read.command}, {"bytes", read.bytes}, {"value", read.value}, {"verdict", read.verdict}});
  }
  for (const auto& assumption : report.assumptions) {
    json["assumptions"].push_back(
        {{"assumption", assumption.claim}, {"verdict", assumption.verdict}, {"detail", assumption.detail}});
  }
}

// The text is printed from the JSON result, so that the two formats can't disagree.
void print_as_text(const protocol::Json& json) {
  Table facts;
  for (const char* key : {"address", "baud", "monitor_id", "dialect", "power", "model", "family", "confirmed",
                          "serial", "firmware"}) {
    const auto value = json.contains(key) ? protocol::scalar_text(json[key]) : "";
    if (!value.empty()) facts.push_back({key, value});
  }
  print_table(facts);
  for (const auto& warning : json["warnings"])
    print("\nWarning: " + text::printable(warning.get<std::string>()) + '\n');
  for (const char* key : {"reads", "assumptions"}) {
    if (!json.contains(key)) continue;
    Table table(1);
    for (const auto& column : json[key].front().items()) table.front().push_back(text::upper(column.key()));
    for (const auto& row : json[key]) table.emplace_back(row.begin(), row.end());
    print("\n");
    print_table(table);
  }
  print("\nFor the configuration:\n\n" + json["configuration"].get<std::string>());
}

int probe_display(const Target& target, bool with_report, Format format) {
  auto settings = settings_of(target);
  const auto found_display = search_for_display(settings, progress_line("Searching"));
  clear_progress();
  if (!found_display) return print_not_found(found_display.error(), format);

  settings.baud = found_display->baud_and_id.baud;
  settings.monitor_id = found_display->baud_and_id.monitor_id;
  const bool needs_telnet = std::exchange(settings.address, found_display->address) != found_display->address;
  auto description = describe_display(settings, *found_display);
  if (!found_display->warning.empty()) description.warnings.push_back(as_sentence(found_display->warning));
  if (needs_telnet) {
    description.warnings.emplace_back(
        "This port is in telnet mode, which garbles some values unless the address starts with telnet://.");
  }
  const auto shown = [&](const std::string& text) {
    return with_report && !text.empty() ? "(masked)" : text;
  };
  const auto address = shown(settings.address.text());
  protocol::Json json{
      {"found", true},
      {"address", address},
      {"monitor_id", *settings.monitor_id},
      {"dialect", describe_dialect(found_display->dialect)},
      {"power", found_display->on ? "ON" : "OFF"},
      {"model", description.identity.model},
      {"family", description.identity.family},
      {"serial", shown(description.identity.serial)},
      {"firmware", description.identity.firmware},
      {"warnings", description.warnings},
      {"configuration", config_lines(settings, description, address, needs_model(settings, *found_display))}};
  if (description.identity.confirmed) json["confirmed"] = *description.identity.confirmed;
  if (settings.address.sets_baud()) json["baud"] = *settings.baud;
  if (with_report && found_display->on) {
    add_report(json, make_report(settings, *found_display,
                                 description.profile ? *description.profile : *protocol::common_profile(),
                                 progress_line("Reading")));
    clear_progress();
  }
  if (format == Format::json) {
    print(protocol::to_text(json, 2) + '\n');
  } else {
    print_as_text(json);
  }
  return exit_ok;
}

struct ProbeOptions {
  Target target;
  bool with_report = false;
  Format format = Format::text;
};

}  // namespace

void add_probe_subcommand(Subcommands& subcommands) {
  const auto options = std::make_shared<ProbeOptions>();
  auto& command = subcommands.add(
      "probe", "Find a display, or say why it doesn't answer; it only reads",
      [options] { return probe_display(options->target, options->with_report, options->format); },
      log::Level::error);
  add_target_options(command, options->target);
  command.add_flag("--report", options->with_report, "Read every command, and say which assumptions held");
  add_json_flag(command, options->format);
}

}  // namespace planar::app
