#include "driver/request/admission.hpp"

#include "driver/request/request_plan.hpp"

namespace planar::driver {

std::vector<Error> admit(QueuedRequest& queued, const DisplayState& state, bool family_is_settled) {
  const auto& request = queued.request;
  const auto plan = family_is_settled ? plan_request(request, state.profile(), state.settings())
                                      : plan_for_any_family(request, state.settings());
  if (!plan) return plan.error();
  if (request.verb == Request::Verb::get) return {};

  for (const auto& [command, intent] : *plan) {
    const auto* bytes = std::get_if<protocol::Bytes>(&intent);
    if (command->is_power()) queued.wakes = bytes ? bytes->front() != 0 : state.was_last_off();
    queued.is_plain = request.verb == Request::Verb::set_one && bytes && !command->is_momentary() &&
                      command->kind != protocol::Kind::days;
  }
  return {};
}

}  // namespace planar::driver
