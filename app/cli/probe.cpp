#include "app/cli/shared/direct_display.hpp"
#include "app/cli/shared/output.hpp"
#include "app/config/usage_error.hpp"
#include "app/probe/report.hpp"
#include "app/probe/search.hpp"
#include "protocol/profile/catalog.hpp"
#include "protocol/support/json_input.hpp"
#include "protocol/support/text.hpp"

namespace planar::app {
namespace {

struct Portrait {
  driver::Identity identity{};
  protocol::ProfilePtr profile{};  // null where the family is unknown
  std::vector<std::string> warnings{};
};

Portrait portray(const driver::Settings& settings, const Contact& contact) {
  if (!contact.on)
    return {.warnings = {"The display is in standby, where it answers POW alone. Turn it on and probe again "
                         "to learn its model."}};
  DirectDisplay display(settings);
  const auto client = display.client("");
  if (const auto met = client.meet(); !met) return {.warnings = {met.error().message}};
  Portrait portrait{.profile = display.state().shared_profile()};
  for (const auto code : {protocol::code::serial, protocol::code::firmware})
    (void)client.get(std::string(code));
  portrait.identity = display.state().identity();
  if (const auto& wake = portrait.profile->wake) {
    const auto& command = portrait.profile->commands[wake->command];
    if (const auto mode = client.get(command.code); mode && mode->value != wake->option.label) {
      portrait.warnings.push_back(
          fmt::format("Power saving ({0}) is {1}, so once the display is off it may not be woken from afar. "
                      "Mend it with: planar2mqtt set ADDRESS {0} '{2}'",
                      command.code, protocol::text_of(mode->value), wake->option.label));
    }
  }
  return portrait;
}

std::string describe_dialect(const protocol::Dialect& dialect) {
  std::vector<std::string> traits;
  if (dialect.reply_type != protocol::FrameType::reply)
    traits.emplace_back("replies repeat the request's TYPE");
  if (dialect.ends_with_cr) traits.emplace_back("a CR follows each reply");
  if (dialect.echoes) traits.emplace_back("the link echoes each request");
  return traits.empty() ? "as in the manual" : text::join(traits) + " (no setting is needed)";
}

std::string config_lines(const driver::Settings& settings, const Portrait& portrait,
                         const std::string& address) {
  auto lines = fmt::format("displays:\n  - id: display1\n    address: {}\n", protocol::to_text(address));
  if (settings.address.is_serial()) lines += fmt::format("    baud: {}\n", *settings.baud);
  lines += fmt::format("    monitor_id: {}\n", *settings.monitor_id);
  if (!settings.profile_file.empty()) {
    lines += fmt::format("    profile: {}\n", protocol::to_text(settings.profile_file));
  } else if (const auto* model = protocol::find_model(portrait.identity.model)) {
    lines += fmt::format("    model: {}\n", model->name);
  }
  return lines + (settings.trailing_cr ? "    trailing_cr: true\n" : "");
}

int print_no_contact(const NoContact& failure, Format format) {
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

void add_survey(protocol::Json& json, const Survey& survey) {
  for (const auto& read : survey.reads) {
    json["reads"].push_back(
        {{"command", read.command}, {"bytes", read.bytes}, {"value", read.value}, {"verdict", read.verdict}});
  }
  for (const auto& assumption : survey.assumptions) {
    json["assumptions"].push_back(
        {{"assumption", assumption.claim}, {"verdict", assumption.verdict}, {"detail", assumption.detail}});
  }
}

// The same facts as the JSON has, so that the two can't differ.
void print_as_text(const protocol::Json& json) {
  Table facts;
  for (const char* key :
       {"address", "baud", "monitor_id", "dialect", "power", "model", "family", "serial", "firmware"}) {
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

}  // namespace

int probe_display(const Target& target, bool with_report, Format format) {
  auto settings = settings_of(target);
  const auto contact = search_for_display(settings);
  clear_progress();
  if (!contact) return print_no_contact(contact.error(), format);

  settings.baud = contact->tuning.baud;
  settings.monitor_id = contact->tuning.monitor_id;
  auto portrait = portray(settings, *contact);
  const auto shown = [&](const std::string& text) {
    return with_report && !text.empty() ? "(masked)" : text;
  };
  const auto address = shown(settings.address.text());
  protocol::Json json{{"found", true},
                      {"address", address},
                      {"monitor_id", *settings.monitor_id},
                      {"dialect", describe_dialect(contact->dialect)},
                      {"power", contact->on ? "ON" : "OFF"},
                      {"model", portrait.identity.model},
                      {"family", portrait.identity.family},
                      {"serial", shown(portrait.identity.serial)},
                      {"firmware", portrait.identity.firmware},
                      {"warnings", portrait.warnings},
                      {"configuration", config_lines(settings, portrait, address)}};
  if (settings.address.is_serial()) json["baud"] = *settings.baud;
  if (with_report && contact->on) {
    add_survey(json, survey_display(settings, *contact,
                                    portrait.profile ? *portrait.profile : *protocol::common_profile()));
    clear_progress();
  }
  if (format == Format::json) {
    print(protocol::to_text(json, 2) + '\n');
  } else {
    print_as_text(json);
  }
  return exit_ok;
}

}  // namespace planar::app
