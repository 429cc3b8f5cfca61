#include "app/files/node.hpp"
#include "protocol/profile/catalog.hpp"
#include "protocol/profile/intent.hpp"
#include "protocol/profile/value.hpp"
#include "protocol/support/duration_text.hpp"
#include "simulator/faults.hpp"
#include "tests/fuzz/targets.hpp"

namespace planar::testing {
namespace {

void check_value(const protocol::Command& command, std::string_view input) {
  const auto intent = parse_intent(command, input);
  if (!intent) require(is_printable(intent.error()), "a message is printable");
  const auto* bytes = intent ? std::get_if<protocol::Bytes>(&*intent) : nullptr;
  if (!bytes) return;
  const auto value = decode_value(command, *bytes);
  require(value && parse_intent(command, *value) == intent, "a value that is taken survives the round trip");
}

}  // namespace

// The first line is a command's code, or anything else for the parsers that need no command.
void fuzz_values(std::string_view input) {
  const auto code = take_line(input);
  bool is_command = false;
  for (const auto& family : protocol::families()) {
    const auto found = family->index_of.find(std::string(code));
    if (found == family->index_of.end()) continue;
    check_value(family->commands.at(found->second), input);
    is_command = true;
  }
  if (is_command) return;

  if (const auto duration = parse_duration(input))
    require(parse_duration(duration_text(*duration)) == duration, "a duration survives");
  if (const auto number = text::canonical_number(input))
    require(text::canonical_number(*number) == number, "a number has one spelling");
  if (const auto number = app::parse_whole_number(input))
    require(app::parse_whole_number(std::to_string(*number)) == number, "a sheet's number survives");
  const auto printable = text::printable(input);
  require(is_utf8(printable) && printable.find('\n') == std::string::npos, "text can be made printable");
  if (const auto* model = protocol::find_model(input))
    require(protocol::find_model(model->name) == model, "a model is found by its own name");
  simulator::Faults faults;
  if (const auto outcome = switch_on(faults, input); !outcome)
    require(is_printable(outcome.error()), "the refusal of a fault is printable");
}

}  // namespace planar::testing
