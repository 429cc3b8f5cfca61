#include "driver/context.hpp"

#include <algorithm>

namespace planar::driver {
namespace {

protocol::Hunt make_hunt(const Settings& settings) {
  std::vector<std::uint8_t> ids{1, 0};
  if (settings.monitor_id) ids = {*settings.monitor_id};
  return {settings.bauds_to_try(), ids};
}

}  // namespace

Context::Context(Settings settings, Environment& shared)
    : environment(shared),
      state(std::move(settings), shared),
      hunt(make_hunt(state.settings())),
      polls(state.settings().poll, state.settings().full_poll, std::hash<std::string>{}(state.id())),
      verified(state.has_family()) {
  plan_polls();
}

void Context::adopt(protocol::ProfilePtr profile, std::string model) {
  state.replace(std::move(profile), std::move(model));
  trail.clear();
  lacking.clear();
  clock_is_off = false;
  plan_polls();
}

void Context::lose_track() {
  verified = settings().profile && first_name.empty();
  identify_after = long_ago;
  trail.clear();
}

void Context::plan_polls() {
  std::vector<std::size_t> fast;
  std::vector<std::size_t> slow;
  const auto add = [&](std::vector<std::size_t>& tier, const protocol::Command* command) {
    if (!command || !command->readable) return;
    const auto item = command->read_with;
    if (std::ranges::count(fast, item) + std::ranges::count(slow, item) == 0) tier.push_back(item);
  };
  add(fast, &profile().power());
  if (state.has_family()) {
    for (const auto index : profile().fast_poll) add(fast, &profile().commands[index]);
    for (const auto& held : settings().hold) add(fast, profile().find(held.first));
    // Identity comes first, because Home Assistant's device is made from it.
    for (const auto code :
         {protocol::code::serial, protocol::code::model, protocol::code::firmware, protocol::code::mac}) {
      add(slow, profile().find(code));
    }
    for (const auto& command : profile().commands) add(slow, &command);
  }
  polls.assign(fast, slow);
  polls.refresh_all();
}

}  // namespace planar::driver
