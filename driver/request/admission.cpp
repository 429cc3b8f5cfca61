#include "driver/request/admission.hpp"

#include "driver/commands/power_switch.hpp"
#include "driver/request/request_plan.hpp"

namespace planar::driver {

std::vector<Error> admit(Waiting& waiting, const Context& context) {
  const auto& request = waiting.request;
  // A display that is about to be identified again may turn out to be another one.
  const bool at_rest =
      context.presence.phase() == Phase::standby || context.presence.phase() == Phase::offline;
  const auto plan = context.state.has_family() && (context.verified || at_rest)
                        ? plan_request(request, context.profile(), context.settings())
                        : plan_for_any_family(request, context.settings());
  if (!plan) return plan.error();
  if (request.verb == Request::Verb::get) return {};

  for (const auto& [command, intent] : *plan) {
    const auto* bytes = std::get_if<protocol::Bytes>(&intent);
    if (command->code == protocol::code::power)
      waiting.wakes = bytes ? bytes->front() != 0 : was_last_off(context.state);
    waiting.is_plain = request.verb == Request::Verb::set_one && bytes && !command->is_momentary() &&
                       command->kind != protocol::Kind::days;
  }
  return {};
}

}  // namespace planar::driver
