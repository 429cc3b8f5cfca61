// A real ser2net in front of a stand-in's pseudo-terminal, and other users of a serial port.
#include <fcntl.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "protocol/link/port_users.hpp"
#include "tests/integration/live_test.hpp"

namespace planar::testing {
namespace {

class Converter : public LiveTest {
 protected:
  // `mode` is what ser2net puts before `tcp`, such as `telnet,`.
  void start_ser2net(std::string_view mode, std::string_view options = "max-connections: 1") {
    const auto file = files.write(
        "ser2net.yaml",
        fmt::format(
            "connection: &display\n  accepter: {}tcp,{},{}\n  connector: serialdev,{},19200n81,local\n"
            "  options:\n    chardelay: false\n    {}\n",
            mode, address.location, address.port, display.address(), options));
    ser2net.emplace(Words{"/usr/sbin/ser2net", "-n", "-d", "-u", "-c", file});
    ASSERT_TRUE(eventually([&] { return is_listening(address); }));
  }
  void serve(const std::string& scheme) {
    const Json lobby_keys{
        {"id", "lobby"}, {"address", scheme + address.text()}, {"allow_guarded", true}, {"timeout", "500ms"}};
    gateway.emplace(broker.url(), std::vector{lobby_keys});
  }
  Json probe(const std::string& scheme = {}) const {
    return Json::parse(
        run_program({"probe", scheme + address.text(), "--json", "--monitor-id", "1", "--timeout", "500ms"})
            .output);
  }
  void set_display_to(int baud) {
    display.with([&](simulator::Station& station) { station.set_baud(baud, Clock::now()); });
  }

  Scratch files;
  StandIn display{"EP6524K", Cable::serial};
  protocol::Address address = fresh_address();
  std::optional<Process> ser2net;
};

struct ConverterMode {
  const char* name;
  const char* of_ser2net;
  const char* scheme;
};

class EachMode : public Converter, public ::testing::WithParamInterface<ConverterMode> {};

TEST_P(EachMode, CarriesEveryByteBothWays) {
  start_ser2net(GetParam().of_ser2net);
  serve(GetParam().scheme);
  await_ready(user);
  for (int byte = 0; byte <= 255; ++byte) {
    ASSERT_EQ(summary(user.ask("lobby/set/IP1", std::to_string(byte))), fmt::format("ok IP1={}", byte));
    ASSERT_EQ(display.held("IP1"), byte);
    display.change("IP2", byte);
    ASSERT_EQ(summary(user.ask("lobby/get/IP2")), fmt::format("ok IP2={}", byte));
  }
  EXPECT_EQ(summary(user.ask("lobby/set/NETMASK", "255.255.255.0")), "ok NETMASK=255.255.255.0");
  EXPECT_EQ(process().count("warning"), 0U);
}

INSTANTIATE_TEST_SUITE_P(Ser2net, EachMode,
                         ::testing::Values(ConverterMode{"raw", "", "tcp://"},
                                           ConverterMode{"telnet", "telnet,", "telnet://"},
                                           ConverterMode{"rfc2217", "telnet(rfc2217),", "rfc2217://"}),
                         [](const auto& test) { return test.param.name; });

TEST_F(Converter, Rfc2217FindsTheRateAndFollowsAChangeOfIt) {
  set_display_to(9600);
  start_ser2net("telnet(rfc2217),");
  EXPECT_THAT(probe()["likely_causes"].dump(), HasSubstr("probe rfc2217://" + address.text()));
  EXPECT_THAT(probe("rfc2217://")["configuration"].get<std::string>(), HasSubstr("baud: 9600"));
  serve("rfc2217://");
  await_ready(user);
  EXPECT_EQ(summary(user.ask("lobby/set/BRA", "38400")), "ok BRA=38400");
  EXPECT_EQ(summary(user.ask("lobby/set/VOL", "13")), "ok VOL=13");
}

TEST_F(Converter, APlainAddressOnATelnetPortIsToldSo) {
  display.change("MK1", 255);
  start_ser2net("telnet,");
  const auto advice = "telnet://" + address.text();
  EXPECT_THAT(probe()["configuration"].get<std::string>(), HasSubstr(advice));
  serve("");
  await_ready(user);
  EXPECT_THAT(user.ask("lobby/get/NETMASK")["errors"].dump(), HasSubstr(advice));
  EXPECT_THAT(user.ask("lobby/set/IP1", "255")["errors"].dump(), HasSubstr(advice));
  EXPECT_EQ(process().count(address.text() + ": the other end seems to be in telnet mode"), 1U);
}

TEST_F(Converter, ThatLacksRfc2217WorksAtItsOwnRateAndIsToldOf) {
  start_ser2net("telnet,");
  serve("rfc2217://");
  await_ready(user);
  EXPECT_EQ(process().count("does not take RFC 2217"), 1U);
}

TEST_F(Converter, ATelnetAddressOnARawPortIsToldSo) {
  start_ser2net("");
  serve("telnet://");
  EXPECT_TRUE(process().logs("does not answer in telnet"));
}

TEST_F(Converter, ARawPortThatOnlyGreetsInTelnetKeepsItsPlainAddress) {
  lobby.misbehave("greeting");
  lobby.change("MK1", 255);
  EXPECT_THAT(run_program({"probe", lobby.address()}).output,
              AllOf(HasSubstr("EP6524K"), Not(HasSubstr("telnet"))));
  EXPECT_EQ(run_program({"get", lobby.address(), "MK1"}).output, "255\n");
}

TEST_P(EachMode, ABusyPortIsNamedWithTheConvertersOwnWords) {
  start_ser2net(GetParam().of_ser2net);
  serve(GetParam().scheme);
  await_ready(user);
  for (const auto* scheme : {"", GetParam().scheme}) {
    auto finding = probe(scheme);
    EXPECT_THAT(finding["finding"].get<std::string>(), HasSubstr("Port already in use")) << scheme;
    EXPECT_THAT(finding["likely_causes"].dump(), AllOf(HasSubstr("busy"), Not(HasSubstr("baud"))));
  }
  const Json second{{"id", "second"}, {"address", GetParam().scheme + address.text()}};
  Gateway other(broker.url(), {second}, {{"name", "other"}});
  EXPECT_TRUE(other.process().logs("Port already in use"));
}

TEST_P(EachMode, ASecondControllerThatThrowsUsOffIsNamed) {
  start_ser2net(GetParam().of_ser2net, "kickolduser: true");
  serve(GetParam().scheme);
  await_ready(user);
  const Json second{{"id", "second"}, {"address", GetParam().scheme + address.text()}};
  Gateway other(broker.url(), {second}, {{"name", "other"}});
  EXPECT_TRUE(process().logs("a second controller"));
  EXPECT_TRUE(other.process().logs("a second controller"));
}

using SharedSerialPort = Converter;

bool is_exclusive(const std::string& path) {
  const int port = ::open(path.c_str(), O_RDWR | O_NOCTTY);
  int exclusive = 1;
  ::ioctl(port, TIOCGEXCL, &exclusive);
  ::close(port);
  return exclusive != 0;
}

TEST_F(SharedSerialPort, AProgramThatReadsItIsNamed) {
  display.misbehave("silent");
  const Process reader({"cat", display.address()});
  ASSERT_TRUE(eventually([&] { return !protocol::other_users_of_port(display.address()).empty(); }));
  EXPECT_THAT(
      run_program({"probe", display.address(), "--monitor-id", "1", "--baud", "19200", "--timeout", "200ms"})
          .output,
      AllOf(HasSubstr("Another program has the serial port open"), HasSubstr("cat (pid "),
            Not(HasSubstr("cable"))));
  gateway.emplace(broker.url(), std::vector{entry("lobby", display)});
  EXPECT_TRUE(process().logs("may take the display's replies: cat (pid "));
}

TEST_F(SharedSerialPort, IsExclusiveWhileTheGatewayRunsAndFreeAfterIt) {
  // Only a user who can open a pseudo-terminal that has the flag sets it on one.
  const int port = ::open(display.address().c_str(), O_RDWR | O_NOCTTY);
  ::ioctl(port, TIOCEXCL);
  const int again = ::open(display.address().c_str(), O_RDWR | O_NOCTTY);
  EXPECT_THAT(run_program({"get", display.address(), "POW"}).log, HasSubstr("in use by another program"));
  ::ioctl(port, TIOCNXCL);
  ::close(port);
  ::close(again);

  gateway.emplace(broker.url(), std::vector{entry("lobby", display)});
  await_ready(user);
  EXPECT_EQ(is_exclusive(display.address()), again >= 0);
  EXPECT_THAT(run_program({"probe", display.address()}).output,
              HasSubstr("in use by another program: planar2mqtt (pid "));
  process().kill();
  EXPECT_EQ(run_program({"get", display.address(), "POW"}).output, "ON\n");
  EXPECT_FALSE(is_exclusive(display.address()));
}

}  // namespace
}  // namespace planar::testing
