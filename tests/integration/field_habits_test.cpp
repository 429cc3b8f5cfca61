// Look-alike displays, values as people send them, and the host's time, through the built program.
#include "tests/integration/live_test.hpp"

namespace planar::testing {
namespace {

using Habits = LiveTest;

void make_look_alike(StandIn& display) {
  display.misbehave("model-name=SUHD551-L");
  for (const auto* code : {"IPC", "MSB", "EH3", "EH4", "EH5", "ED1", "ED2", "DPN", "OPC", "HCR", "TOC"})
    display.misbehave(std::string("lack=") + code);
}

TEST_F(Habits, ALookAlikeGetsNoKeyUntilItsModelIsSet) {
  make_look_alike(lobby);
  start({{"timeout", "300ms"}});
  EXPECT_EQ(summary(user.ask("lobby/set/RCU", "DOWN")), "unidentified:RCU");
  EXPECT_TRUE(eventually([&] { return user.json("planar/lobby/info")["confirmed"] == false; }));
  EXPECT_THAT(lobby.writes(), IsEmpty());

  ASSERT_TRUE(
      gateway->reload({{"displays", {entry("lobby", lobby, {{"model", "EP6524K"}, {"timeout", "300ms"}})}}}));
  EXPECT_EQ(summary(user.ask("lobby/set/RCU", "DOWN")), "ok RCU=DOWN");
  EXPECT_TRUE(eventually([&] { return user.json("planar/lobby/info")["confirmed"] == true; }));
}

TEST_F(Habits, ProbeSuggestsAModelOnlyWhereDetectionFails) {
  const auto probe = [&](Words flags) {
    flags.insert(flags.begin(), {"probe", lobby.address(), "--json", "--timeout", "300ms"});
    return Json::parse(run_program(flags).output);
  };
  EXPECT_THAT(probe({"--model", "EP6524K"})["configuration"].dump(), Not(HasSubstr("model")));
  lobby.misbehave("model-name=UHD 65");
  auto found = probe({});
  EXPECT_EQ(found["confirmed"], true);
  EXPECT_THAT(found["configuration"].dump(), Not(HasSubstr("model")));

  make_look_alike(lobby);
  found = probe({});
  EXPECT_EQ(found["confirmed"], false);
  EXPECT_THAT(found["warnings"].dump(), HasSubstr("labels may be wrong"));
  EXPECT_THAT(found["configuration"].dump(), AllOf(HasSubstr("# Only if"), Not(HasSubstr("model:"))));
  EXPECT_THAT(probe({"--model", "EP6524K"})["configuration"].dump(), HasSubstr("model: EP6524K"));
}

TEST_F(Habits, TheCommandLineRefusesAValueInThisDisplaysTerms) {
  const auto input = run_program({"set", lobby.address(), "MIN", "hdmi9"});
  EXPECT_EQ(input.code, 2);
  EXPECT_THAT(input.log, AllOf(HasSubstr("HDMI4"), Not(HasSubstr("DVI"))));
  EXPECT_THAT(run_program({"set", lobby.address(), "SHA", "100"}).log,
              AllOf(HasSubstr("0 to 10,"), Not(HasSubstr("0 to 24"))));
  EXPECT_EQ(run_program({"set", lobby.address(), "internal-speaker", "off"}).output, "OFF\n");
}

TEST_F(Habits, NamesFractionsAndATrailingNulAreTaken) {
  using namespace std::string_literals;
  start();
  EXPECT_EQ(summary(user.ask("lobby/set/volume", "20.8")), "ok VOL=21");
  EXPECT_TRUE(user.sees("planar/lobby/state/VOL", "21"));
  EXPECT_EQ(summary(user.ask("lobby/set/VOL", "30\0"s)), "ok VOL=30");
  EXPECT_EQ(summary(user.ask("lobby/set/MUT", "ON\0"s)), "ok MUT=ON");
  EXPECT_EQ(summary(user.ask("lobby/set", "{\"power\":\"ON\",\"input\":\"HDMI2\",\"Brightness\":49.5}\0"s)),
            "ok BRI=50 MIN=HDMI2 POW=ON");
  EXPECT_EQ(summary(user.ask("lobby/get", R"(["volume","VOL"])")), "ok VOL=30");
}

TEST_F(Habits, AFailedRequestIsLoggedOnce) {
  start();
  for (int i = 0; i < 5; ++i) user.ask("lobby/set/VOL", "loud");
  user.ask("lobby/set", "{");
  EXPECT_TRUE(process().logs("lobby: a request failed (invalid_request)"));
  EXPECT_EQ(process().count("lobby: VOL failed (invalid_value): \"loud\" is not a value"), 1U);
}

TEST_F(Habits, TheClockFollowsTzInEachOfItsFormsOrIsLeftAlone) {
  const auto run_in = [&](const std::string& zone, const Words& arguments) {
    auto command = program(arguments);
    command.insert(command.begin(), {"env", "TZ=" + zone});
    return run_to_end(command);
  };
  const Words set_clock{"set", lobby.address(), "CLOCK", "NOW"};
  const auto refused = run_in("Europe/Atlantis", set_clock);
  EXPECT_THAT(refused.log, HasSubstr("TZ is \"Europe/Atlantis\", which is not an installed time zone"));
  EXPECT_THAT(lobby.writes(), IsEmpty());

  for (const auto* zone : {"\"Europe/Berlin\"", "'Europe/Berlin'", "CET-1CEST,M3.5.0,M10.5.0/3"}) {
    ASSERT_EQ(run_in("Asia/Tokyo", set_clock).code, 0);
    ASSERT_EQ(run_in(zone, set_clock).code, 0) << zone;
    const auto drift = run_program({"get", lobby.address(), "CLOCK_DRIFT", "--timezone", "Europe/Berlin"});
    // The minute may turn between the two commands.
    EXPECT_THAT(drift.output, ::testing::AnyOf("0\n", "-1\n")) << zone;
  }

  const Scratch files;
  const auto file = files.write(
      "site.yaml",
      "mqtt: {url: 'mqtt://127.0.0.1'}\ndisplays: [{id: a, address: 127.0.0.1, sync_clock: true}]");
  EXPECT_THAT(run_in("Europe/Atlantis", {"check", "--config", file}).log,
              HasSubstr("sync_clock writes nothing"));
  EXPECT_EQ(run_in("UTC", {"check", "--config", file}).log, "");
}

}  // namespace
}  // namespace planar::testing
