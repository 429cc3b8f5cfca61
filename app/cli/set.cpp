// `planar2mqtt set` writes one value to one display, or a group.
#include "app/cli/command_line.hpp"
#include "app/cli/shared/options.hpp"
#include "app/cli/shared/requests.hpp"
#include "protocol/support/text.hpp"

namespace planar::app {
namespace {

struct SetOptions {
  Target target;
  std::string command;
  std::vector<std::string> words;  // joined to make the value, so one with spaces needs no quotes
  Format format = Format::text;
};

int set_value(const SetOptions& options) {
  const driver::Entry entry{text::upper(options.command), text::join(options.words, " ")};
  return carry_out_and_print(options.target, {driver::Request::Verb::set_one, {entry}}, options.format);
}

}  // namespace

void add_set_subcommand(Subcommands& subcommands) {
  const auto options = std::make_shared<SetOptions>();
  auto& command = subcommands.add("set", "Write to a display, or to a gateway's group",
                                  [options] { return set_value(*options); });
  add_target_or_id_options(command, options->target);
  command.add_option("command", options->command, "Such as BRI")->required();
  command.add_option("value", options->words, "Such as 80")->required();
  command.add_flag("--force", options->target.force,
                   "Allow a guarded command, which can cut the link or wipe the display");
  add_json_flag(command, options->format);
}

}  // namespace planar::app
