// Every command of both families, from the broker to the display and back, over both kinds of cable.
#include "protocol/profile/value.hpp"
#include "tests/integration/live_test.hpp"

namespace planar::testing {
namespace {

using protocol::Kind;

struct Trial {
  std::string value;
  int byte = 0;
};

// Both ends of a range, and every label.
std::vector<Trial> trials_of(const protocol::Command& command) {
  if (command.kind == Kind::action) return {{"PRESS", 0}};
  if (command.kind == Kind::days) return {{"127", 127}};
  if (command.kind == Kind::pair) return {{"5x1", 0x51}, {"2x3", 0x23}};
  if (command.kind == Kind::number) {
    return {{std::to_string(command.high), command.high - command.offset},
            {std::to_string(command.low), command.low - command.offset}};
  }
  std::vector<Trial> trials;
  trials.reserve(command.options.size());
  for (const auto& option : command.options) trials.push_back({option.label, option.wire});
  return trials;
}

class EveryCommand : public LiveTest, public ::testing::WithParamInterface<std::tuple<std::string, Cable>> {
 protected:
  void SetUp() override {
    gateway.emplace(broker.url(), std::vector{entry("tv", display, {{"allow_guarded", true}})});
    await_ready(user, "tv");
  }

  void expect_read(const protocol::Command& command) {
    const auto result = user.ask("tv/get/" + command.code);
    if (!command.readable) {
      EXPECT_EQ(summary(result), "write_only:" + command.code);
      return;
    }
    EXPECT_EQ(summary(result),
              fmt::format("ok {}={}", command.code, user.last("planar/tv/state/" + command.code)));
    EXPECT_FALSE(result["values"][command.code].is_null());
    if (command.kind >= Kind::text || command.is_part) return;
    const protocol::Bytes held{static_cast<std::uint8_t>(display.held(command.code))};
    EXPECT_EQ(user.last("planar/tv/state/" + command.code), protocol::decode_value(command, held));
  }

  void expect_write(const protocol::Command& command, const Trial& trial) {
    const auto& code = command.code;
    EXPECT_EQ(summary(user.ask("tv/set/" + code, trial.value)), fmt::format("ok {}={}", code, trial.value));
    EXPECT_EQ(display.writes().back(), fmt::format("07 01 02 {:02X} {:02X} {:02X} {:02X} 08", +code[0],
                                                   +code[1], +code[2], trial.byte & 0xFF));
    if (command.readable) {
      EXPECT_EQ(user.last("planar/tv/state/" + code), trial.value);
    }
  }

  const std::string model = std::get<0>(GetParam());
  const protocol::Profile& profile = *protocol::find_model(model)->profile;
  StandIn display{model, std::get<1>(GetParam()), {.warm_up = 0s}};
};

TEST_P(EveryCommand, IsReadAndSet) {
  int tried = 0;
  for (const auto& command : profile.commands) {
    SCOPED_TRACE(command.code);
    expect_read(command);
    if (command.is_composite()) continue;
    ++tried;
    if (!command.writable) {
      EXPECT_EQ(summary(user.ask("tv/set/" + command.code, "1")), "read_only:" + command.code);
      continue;
    }
    // The month is set to January, so that every day up to the 31st can be written.
    if (command.code == "RTD") display.change("RTM", 1);
    for (const auto& trial : trials_of(command)) expect_write(command, trial);
  }
  EXPECT_EQ(tried, profile.family == "ep04k" ? 126 : 136);
}

INSTANTIATE_TEST_SUITE_P(BothFamilies, EveryCommand,
                         ::testing::Combine(::testing::Values("EP6504K", "EP6524K"),
                                            ::testing::Values(Cable::tcp, Cable::serial)),
                         [](const auto& test) {
                           return std::get<0>(test.param) +
                                  (std::get<1>(test.param) == Cable::tcp ? "_tcp" : "_serial");
                         });

}  // namespace
}  // namespace planar::testing
