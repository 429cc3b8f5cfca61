#include "tests/integration/live_test.hpp"

namespace planar::testing {
namespace {

Json probe(const StandIn& display, Words flags = {}) {
  flags.insert(flags.begin(), {"probe", display.address(), "--json"});
  const auto finished = run_program(flags);
  auto json = Json::parse(finished.output);
  EXPECT_EQ(finished.code, json["found"] ? 0 : 1);
  return json;
}

// With the monitor id given, the probe doesn't spend time on trying every id.
const Words briefly{"--monitor-id", "1", "--timeout", "500ms"};

TEST(Probe, FindsTheRateIdDialectAndModelByReadingAlone) {
  StandIn display("EP5804K-T", Cable::serial, {.monitor_id = 4});
  int writes = 0;
  display.with([&](simulator::Station& station) {
    station.set_baud(9600, Clock::now());
    station.on_request = [&](const protocol::Frame& request) {
      writes += request.type == protocol::FrameType::write ? 1 : 0;
    };
  });
  for (const auto* fault : {"echo", "cr", "repeat-type"}) display.misbehave(fault);

  auto found = probe(display, {"--timeout", "500ms"});
  display.unplug();
  EXPECT_EQ(found["configuration"], fmt::format("displays:\n  - id: display1\n    address: \"{}\"\n    baud: "
                                                "9600\n    monitor_id: 4\n",
                                                display.address()));
  EXPECT_THAT(found["dialect"].get<std::string>(),
              AllOf(HasSubstr("TYPE"), HasSubstr("CR"), HasSubstr("echoes")));
  EXPECT_EQ(found["model"], "EP5804K-T");
  EXPECT_EQ(writes, 0);

  const Scratch files;
  const auto pasted = files.write(
      "pasted.yaml", "mqtt: {url: 'mqtt://127.0.0.1'}\n" + found["configuration"].get<std::string>());
  EXPECT_EQ(run_program({"check", "--config", pasted}).code, 0);
}

TEST(Probe, WarnsOfPowerSavingAndOfStandby) {
  StandIn display("EP6524K");
  display.change("WFS", 0);
  EXPECT_THAT(run_program({"probe", display.address()}).output,
              AllOf(HasSubstr("EP6524K"), HasSubstr("may not be woken"), HasSubstr("WFS 'Wake on All'")));
  display.change("WFS", 1);
  display.change("POW", 0);
  EXPECT_THAT(probe(display)["warnings"].dump(), HasSubstr("standby"));
}

TEST(Probe, TellsTheWaysOfNotAnsweringApart) {
  StandIn display("EP6524K");
  const auto finding = [&] {
    auto json = probe(display, briefly);
    return json["symptom"].get<std::string>() + json["likely_causes"].dump();
  };
  display.misbehave("silent");
  EXPECT_THAT(finding(), AllOf(StartsWith("silence"), HasSubstr("standby"), HasSubstr("cable")));
  display.misbehave("echo");
  EXPECT_THAT(finding(), AllOf(StartsWith("echo"), HasSubstr("looped back")));
  display.with([](simulator::Station& station) { station.faults = {.noise = true}; });
  display.misbehave("cut-short=1");
  EXPECT_THAT(finding(), AllOf(StartsWith("garbage"), HasSubstr("baud rate")));
  display.with([](simulator::Station& station) { station.faults = {}; });
  display.misbehave("hang-up=1");
  EXPECT_THAT(finding(), AllOf(StartsWith("hang-up"), HasSubstr("Another controller")));
  display.unplug();
  EXPECT_THAT(finding(), AllOf(StartsWith("unreachable"), HasSubstr("network setting")));
  EXPECT_THAT(run_program({"probe", display.address()}).output,
              HasSubstr("Connection refused.\nLikely causes:\n  - "));
}

TEST(Probe, ReportsWhichAssumptionsHeldAndMasksWhatIsPrivate) {
  StandIn display("EP6524K");
  display.change("IP1", 203);
  display.change("MIN", 99);
  display.misbehave("lack=HUE");
  display.misbehave("model-name=Planar EP6524K UHD");
  const auto report = run_program({"probe", display.address(), "--report"});
  EXPECT_EQ(report.code, 0);
  for (const auto* line : {"TYPE is 00 +held", "Every read in the profile is answered +failed +HUE\n",
                           "within the table +failed +MIN\n", "as long as the manual says +failed +MNA\n",
                           "MNA holds the model's name +held", "\nBRI +46 +70 +ok"}) {
    EXPECT_THAT(report.output, ::testing::ContainsRegex(line));
  }
  for (const auto& secret : Words{"SIM0", "53 49 4D", "203", " CB ", display.address()})
    EXPECT_THAT(report.output, Not(HasSubstr(secret)));
}

}  // namespace
}  // namespace planar::testing
