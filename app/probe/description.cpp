#include "app/probe/description.hpp"

#include "driver/commands/identifier.hpp"
#include "protocol/profile/catalog.hpp"
#include "protocol/support/text.hpp"

namespace planar::app {

std::string as_sentence(const std::string& text) {
  return text::upper(text.substr(0, 1)) + text.substr(1) + '.';
}

Description describe(DirectDisplay& display) {
  const auto get = [&](const std::string& code) { return display.finish(display.client().get(code)); };
  if (const auto met = display.finish(display.client().identify()); !met)
    return {.identity = display.state().identity(), .warnings = {met.error().message}};
  Description description{.profile = display.state().shared_profile()};
  for (const auto role : {protocol::Role::serial_number, protocol::Role::firmware}) {
    if (const auto* command = description.profile->find(role)) (void)get(command->code);
  }
  for (const auto* read : protocol::reads_only_of(description.profile->family)) {
    if (!display.state().identity().confirmed) (void)get(read->code);
  }
  description.identity = display.state().identity();
  if (description.identity.confirmed == false)
    description.warnings.push_back(as_sentence(driver::look_alike_warning(*description.profile)));
  if (const auto& wake = description.profile->wake) {
    const auto& command = description.profile->commands[wake->command];
    if (const auto mode = get(command.code); mode && mode->value != wake->option.label)
      description.deep_sleep = {command.code, protocol::text_of(mode->value), wake->option.label};
  }
  return description;
}

}  // namespace planar::app
