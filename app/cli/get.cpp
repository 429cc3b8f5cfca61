// `planar2mqtt get` reads from one display, or a group.
#include "app/cli/command_line.hpp"
#include "app/cli/shared/options.hpp"
#include "app/cli/shared/requests.hpp"
#include "protocol/support/text.hpp"

namespace planar::app {
namespace {

struct GetOptions {
  Target target;
  std::vector<std::string> commands;
  Format format = Format::text;
};

int get_values(const GetOptions& options) {
  driver::Request request;
  for (const auto& command : options.commands) request.entries.edit().push_back({text::upper(command)});
  return carry_out_and_print(options.target, request, options.format);
}

}  // namespace

void add_get_subcommand(Subcommands& subcommands) {
  const auto options = std::make_shared<GetOptions>();
  auto& command = subcommands.add("get", "Read from a display, or from a gateway's group",
                                  [options] { return get_values(*options); });
  add_target_or_id_options(command, options->target);
  command.add_option("commands", options->commands, "Such as POW VOL; none for everything");
  add_json_flag(command, options->format);
}

}  // namespace planar::app
