// `planar2mqtt commands` lists the commands in a model's profile, with their values.
#include "app/cli/command_line.hpp"
#include "app/cli/shared/options.hpp"
#include "protocol/profile/command_json.hpp"
#include "protocol/profile/numbers.hpp"
#include "protocol/support/json_input.hpp"
#include "protocol/support/text.hpp"

namespace planar::app {
namespace {

using protocol::Command;
using protocol::Profile;

std::string remarks_on(const Command& command, const Profile& profile) {
  std::vector<std::string> remarks;
  if (command.guarded) remarks.emplace_back("Guarded.");
  if (command.is_composite())
    remarks.push_back("Made of " + text::join(part_codes(command, profile), " ") + '.');
  if (!command.models.empty()) remarks.push_back("Only on " + text::join(command.models, " and ") + '.');
  if (!command.note.empty()) remarks.push_back(command.note);
  return text::join(remarks, " ");
}

// A label that is a number is its own.
std::string values_with_numbers(const Command& command) {
  if (!has_numbers(command)) return allowed_values(command);
  std::vector<std::string> values;
  for (const auto& option : command.options) {
    const auto number = number_of(command, protocol::Value{option.label});
    const bool is_plain =
        number == protocol::unknown_number || number == text::canonical_number(option.label);
    values.push_back(is_plain ? option.label : fmt::format("{} ({})", option.label, number));
  }
  return text::join(values);
}

int list_commands(const std::string& model, const std::string& profile_file, Format format) {
  const auto profile = model_of(model, profile_file).profile;
  auto json = protocol::Json::array();
  Table table{{"COMMAND", "NAME", "ACCESS", "VALUES"}};
  std::string markdown = "| Command | Name | Access | Values | Remarks |\n|---|---|---|---|---|\n";
  for (const auto& command : profile->commands) {
    const auto values = values_with_numbers(command);
    const auto remarks = remarks_on(command, *profile);
    json.push_back(command_json(command, *profile));
    table.push_back({command.code, command.name, access_of(command),
                     remarks.empty() ? values : fmt::format("{}. {}", values, remarks)});
    markdown += fmt::format("| `{}` | {} | {} | {} | {} |\n", command.code, command.name, access_of(command),
                            values, remarks);
  }
  if (format == Format::text) {
    print_table(table);
  } else {
    print(format == Format::json ? protocol::to_text(json, 2) + '\n' : markdown);
  }
  return exit_ok;
}

struct CommandsOptions {
  std::string model;
  std::string profile_file;
  Format format = Format::text;
};

}  // namespace

void add_commands_subcommand(Subcommands& subcommands) {
  const auto options = std::make_shared<CommandsOptions>();
  auto& command = subcommands.add("commands", "List a model's commands and values", [options] {
    return list_commands(options->model, options->profile_file, options->format);
  });
  command.add_option("model", options->model, "Such as EP6524K");
  add_profile_option(command, options->profile_file);
  add_json_flag(command, options->format);
  command.add_flag_callback(
      "--markdown", [options] { options->format = Format::markdown; }, "Print a Markdown table");
}

}  // namespace planar::app
