#include "driver/exchange/readiness.hpp"

#include <algorithm>

namespace planar::driver {
namespace {

// A display that is warming up may answer POW. It is ready once it answers something else.
Task<> await_warm_up(Channel& channel) {
  constexpr std::size_t commands_to_try = 3;
  for (std::size_t turn = 0; channel.phase() == Phase::warming; ++turn) {
    auto reads = channel.harmless_reads();
    std::erase_if(reads, [](const protocol::Command* command) { return command->is_power(); });
    if (channel.now() >= channel.presence().warm_until() || reads.empty()) {
      channel.give_up_on_warm_up();
    } else if (turn % 2 == 0 && channel.presence().answering() == true) {
      const auto& command = *reads[turn / 2 % std::min(reads.size(), commands_to_try)];
      Task<Answer> reading =
          channel.perform(command, protocol::FrameType::read, {}, turn > 0 ? Pace::careful : Pace::usual);
      co_await reading;
    } else {
      co_await channel.read_power();
    }
  }
}

}  // namespace

Task<> await_known_phase(Channel& channel) {
  // Without this limit, a display that answers everything but POW would be asked for ever.
  constexpr int most_doubts = 4;
  for (int doubts = 0;;) {
    const auto phase = channel.phase();
    const bool doubted = phase != Phase::offline && channel.presence().in_doubt() && doubts++ < most_doubts;
    if (phase == Phase::warming) {
      co_await await_warm_up(channel);
    } else if (phase == Phase::unknown || doubted) {
      co_await channel.read_power();
    } else {
      co_return;
    }
  }
}

Task<Outcome<void>> await_on(Channel& channel) {
  // Someone may have turned it on since the last poll.
  if (channel.phase() == Phase::standby && channel.now() - channel.presence().power_heard_at() > 250ms)
    co_await channel.read_power();
  co_await await_known_phase(channel);
  if (channel.phase() != Phase::on) co_return tl::unexpected(channel.unavailable_error());
  co_return Outcome<void>{};
}

}  // namespace planar::driver
