// Cables, ports and converters that misbehave, under the built program.
#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

#include "tests/integration/live_test.hpp"

namespace planar::testing {
namespace {

const std::string lobby_availability = "planar/lobby/availability";
const Json impatient{{"timeout", "400ms"}};

class EitherCable : public LiveTest, public ::testing::WithParamInterface<Cable> {
 protected:
  void run_gateway() { gateway.emplace(broker.url(), std::vector{entry("lobby", display, impatient)}); }

  StandIn display{"EP6524K", GetParam()};
};

TEST_P(EitherCable, MayBeOutAtStartAndPulledLater) {
  display.unplug();
  run_gateway();
  ASSERT_TRUE(user.sees(lobby_availability, "offline"));
  EXPECT_EQ(summary(user.ask("lobby/set/VOL", "5")), "offline:VOL");
  display.plug_in();
  await_ready(user);

  display.unplug();
  ASSERT_TRUE(user.sees(lobby_availability, "offline"));
  display.change("BRI", 12);
  display.plug_in();
  EXPECT_TRUE(user.sees("planar/lobby/state/BRI", "12"));
  EXPECT_TRUE(user.sees(lobby_availability, "online"));
  EXPECT_EQ(summary(user.ask("lobby/set/VOL", "5")), "ok VOL=5");
  // Once for each outage, and once for the request that failed.
  EXPECT_EQ(process().count(GetParam() == Cable::tcp ? "Connection refused" : "is the adapter plugged in?"),
            3U);
  EXPECT_EQ(process().count("VOL failed (offline)"), 1U);
  EXPECT_EQ(process().count("the display answers again"), 2U);
}

TEST_P(EitherCable, MayFallSilentWhileOpen) {
  run_gateway();
  await_ready(user);
  display.misbehave("silent");
  ASSERT_TRUE(user.sees(lobby_availability, "offline"));
  display.with([](simulator::Station& station) { station.faults = {}; });
  EXPECT_TRUE(user.sees(lobby_availability, "online"));
}

TEST_P(EitherCable, MaySpeakEveryDialectAtOnce) {
  for (const auto* fault :
       {"echo", "repeat-type", "cr", "bytewise", "double", "noise", "greeting", "odd-text"})
    display.misbehave(fault);
  run_gateway();
  await_ready(user);
  for (const std::string volume : {"8", "7", "13"})
    EXPECT_EQ(summary(user.ask("lobby/set/VOL", volume)), "ok VOL=" + volume);
  EXPECT_EQ(summary(user.ask("lobby/get/MAC")), "ok MAC=02:08:07:0d:ff:01");
}

INSTANTIATE_TEST_SUITE_P(Live, EitherCable, ::testing::Values(Cable::tcp, Cable::serial),
                         [](const auto& test) { return test.param == Cable::tcp ? "tcp" : "serial"; });

using LinkFaults = LiveTest;

TEST_F(LinkFaults, AHangUpMidRequestRepeatsASettingButNoKey) {
  start();
  lobby.with([](simulator::Station& station) {
    for (const auto* code : {"RCU", "BRI"})
      station.faults.glitches.push_back({simulator::Glitch::Kind::hang_up, code, protocol::FrameType::write});
  });
  EXPECT_EQ(summary(user.ask("lobby/set/RCU", "MENU")), "timeout:RCU");
  EXPECT_EQ(summary(user.ask("lobby/set/BRI", "80")), "ok BRI=80");
  EXPECT_THAT(lobby.writes(),
              ElementsAre("07 01 02 52 43 55 0E 08", "07 01 02 42 52 49 50 08", "07 01 02 42 52 49 50 08"));
}

TEST_F(LinkFaults, AConverterMayHangUpWhenIdle) {
  lobby.misbehave("hang-up-idle=300ms");
  start({{"poll", "1s"}});
  ASSERT_TRUE(lobby.is_read("VOL", 3));
  EXPECT_EQ(summary(user.ask("lobby/set/VOL", "5")), "ok VOL=5");
  EXPECT_THAT(user.history(lobby_availability), Each("online"));
}

TEST_F(LinkFaults, ASwappedDisplayGetsItsOwnKeysAndLosesTheOldOnesTopics) {
  start();
  user.ask("lobby/get");
  lobby.unplug();
  lobby.with([](simulator::Station& station) {
    station.panels.front() = make_panel("EP6504K", Clock::now(), {.number = 2});
  });
  lobby.plug_in();
  ASSERT_TRUE(process().logs("identified as EP6504K"));
  EXPECT_EQ(summary(user.ask("lobby/set/RCU", "MENU")), "ok RCU=MENU");
  EXPECT_THAT(lobby.writes(), ElementsAre("07 01 02 52 43 55 00 08"));
  EXPECT_TRUE(user.sees("planar/lobby/state/MAC", ""));
  EXPECT_TRUE(eventually(
      [&] { return user.last(discovery_topic("lobby")).find("planar_lobby_vws") != std::string::npos; }));
  EXPECT_THAT(user.last(discovery_topic("lobby")), Not(HasSubstr("planar_lobby_mac")));
}

TEST_F(LinkFaults, TheBaudRateIsFoundAndFollowed) {
  StandIn display("EP6504K", Cable::serial);
  display.with([](simulator::Station& station) { station.set_baud(115200, Clock::now()); });
  gateway.emplace(broker.url(), std::vector{entry("lobby", display, {{"allow_guarded", true}})});
  await_ready(user);
  EXPECT_EQ(summary(user.ask("lobby/set/BRA", "38400")), "ok BRA=38400");
  EXPECT_EQ(summary(user.ask("lobby/set/VOL", "5")), "ok VOL=5");
}

TEST_F(LinkFaults, DisplaysShareASerialLine) {
  StandIn line("EP6504K", Cable::serial, {.monitor_id = 1});
  line.with([](simulator::Station& station) {
    station.panels.push_back(make_panel("EP5804K", Clock::now(), {.monitor_id = 8, .number = 2}));
  });
  gateway.emplace(broker.url(), std::vector{entry("one", line, {{"monitor_id", 1}}),
                                            entry("eight", line, {{"monitor_id", 8}})});
  await_ready(user, "one");
  await_ready(user, "eight");
  EXPECT_EQ(summary(user.ask("eight/set/VOL", "7")), "ok VOL=7");
  EXPECT_EQ(summary(user.ask("one/get/VOL")), "ok VOL=30");
  EXPECT_THAT(line.writes(), ElementsAre("07 08 02 56 4F 4C 07 08"));
}

TEST_F(LinkFaults, ASerialPortThatIsInUseSaysSo) {
  const StandIn display("EP6524K", Cable::serial);
  const int port = ::open(display.address().c_str(), O_RDWR | O_NOCTTY);
  ASSERT_EQ(::flock(port, LOCK_EX), 0);
  gateway.emplace(broker.url(), std::vector{entry("lobby", display)});
  EXPECT_TRUE(process().logs("the serial port is in use by another program"));
  ::close(port);
  await_ready(user);
}

TEST(SerialPort, ThatIsNotPermittedSaysSo) {
  const StandIn display("EP6524K", Cable::serial);
  std::filesystem::permissions(display.address(), std::filesystem::perms::none);
  auto command = program({"get", display.address(), "POW"});
  if (::geteuid() == 0)
    command.insert(command.begin(), {"setpriv", "--bounding-set=-dac_override", "--inh-caps=-all"});
  const auto finished = run_to_end(command);
  EXPECT_EQ(finished.code, 1);
  EXPECT_THAT(finished.log, HasSubstr("permission denied; this user must be in the serial port's group"));
}

TEST(SerialPort, ThatIsAPlainFileIsLeftAlone) {
  const Scratch files;
  const auto file = files.write("notes", "mine");
  EXPECT_THAT(run_program({"set", file, "POW", "OFF"}).log, HasSubstr("not a serial port"));
  EXPECT_EQ(read_file(file), "mine");
}

}  // namespace
}  // namespace planar::testing
