// The topics and payloads of one display.
#include "tests/integration/live_test.hpp"

namespace planar::testing {
namespace {

using Topics = LiveTest;

TEST_F(Topics, ASetReachesTheDisplayAndComesBackAsState) {
  start();
  EXPECT_EQ(user.ask("lobby/set/BRI", "80"),
            Json::parse(R"({"id":"lobby","ok":true,"values":{"BRI":80},"errors":[]})"));
  EXPECT_THAT(lobby.writes(), ElementsAre("07 01 02 42 52 49 50 08"));
  EXPECT_EQ(user.last("planar/lobby/state/BRI"), "80");
  EXPECT_EQ(summary(user.ask("lobby/set/bri", " \"80%\"\r\n")), "ok BRI=80");
  EXPECT_EQ(lobby.writes().size(), 2U) << "a value that the state already has is still sent";
}

TEST_F(Topics, AllButResultsAreRetained) {
  start({{"name", "Lobby"}, {"groups", {"ground-floor"}}, {"input_names", {{"HDMI2", "Signage player"}}}});
  user.ask("lobby/get");
  EXPECT_EQ(summary(user.ask("lobby/set/MIN", "signage player")), "ok MIN=HDMI2");

  User late(broker);
  late.catch_up();
  EXPECT_EQ(late.last("planar/lobby/state/MIN"), "HDMI2");
  EXPECT_EQ(late.last("planar/lobby/availability"), "online");
  EXPECT_EQ(late.last("planar/gateway/main/availability"), "online");
  EXPECT_EQ(
      late.json("planar/lobby/info"),
      Json::parse(R"({"gateway":"main","name":"Lobby","model":"EP6524K","family":"ep24k","confirmed":true,
      "serial":"SIM0000000001","firmware":"V1.0","mac":"02:08:07:0d:ff:01","input_names":{"HDMI2":"Signage player"}})"));
  const auto info = late.json("planar/gateway/main/info");
  EXPECT_EQ("planar2mqtt " + info["version"].get<std::string>() + '\n', run_program({"--version"}).output);
  EXPECT_EQ(info["displays"], Json::parse(R"(["lobby"])"));
  EXPECT_EQ(info["groups"], Json::parse(R"({"ground-floor":["lobby"]})"));
  EXPECT_EQ(late.json(discovery_topic("lobby"))["device"]["name"], "Lobby");
  EXPECT_THAT(late.history("planar/lobby/result"), IsEmpty());
}

TEST_F(Topics, AChangeAtTheDisplayIsPublishedOnce) {
  start();
  ASSERT_TRUE(user.sees("planar/lobby/state/VOL", "30"));
  lobby.change("VOL", 8);
  ASSERT_TRUE(lobby.is_read("VOL"));
  // The result of a get comes after whatever that poll of VOL has published, so the state has arrived by
  // then.
  user.ask("lobby/get/POW");
  user.ask("lobby/get/POW");
  EXPECT_EQ(user.last("planar/lobby/state/VOL"), "8");

  ASSERT_TRUE(lobby.is_read("VOL", 4));
  user.ask("lobby/get/POW");
  EXPECT_THAT(user.history("planar/lobby/state/VOL"), ElementsAre("30", "8"));
  user.ask("lobby/get/VOL", "ignored");
  EXPECT_THAT(user.history("planar/lobby/state/VOL"), ElementsAre("30", "8", "8"));
}

TEST_F(Topics, JsonRequestsKeepTheirIds) {
  lobby.change("POW", 0);
  gateway.emplace(broker.url(), std::vector{entry("lobby", lobby)});
  ASSERT_TRUE(user.sees("planar/lobby/availability", "online"));
  EXPECT_EQ(summary(user.ask("lobby/get/VOL")), "standby:VOL");

  lobby.misbehave("refuse=MIN");
  EXPECT_EQ(user.ask("lobby/set", R"({"VOL":20,"min":"OPS","POW":true,"request_id":"a1"})"),
            Json::parse(R"({"id":"lobby","ok":false,"request_id":"a1","values":{"POW":"ON","VOL":20},
                "errors":[{"command":"MIN","code":"refused","message":"asked for OPS, and the display kept HDMI1"}]})"));
  EXPECT_EQ(summary(user.ask("lobby/get", R"(["POW","vol"])")), "ok POW=ON VOL=20");
  EXPECT_EQ(user.ask("lobby/get", R"({"commands":["VOL"],"request_id":7})")["request_id"], 7);
  EXPECT_GT(user.ask("lobby/get")["values"].size(), 140U);
}

TEST_F(Topics, AValueOutsideTheTableIsNoneAndNull) {
  start();
  lobby.change("MIN", 99);
  EXPECT_EQ(summary(user.ask("lobby/get/MIN")), "ok MIN=null");
  EXPECT_EQ(user.last("planar/lobby/state/MIN"), "None");
}

TEST_F(Topics, BadRequestsGetTheirCodesAndWriteNothing) {
  start();
  const std::vector<std::array<std::string, 3>> cases{
      {"set/BRI", "101", "invalid_value:BRI"},
      {"set/BRI", "", "invalid_value:BRI"},
      {"set/BRX", "1", "unknown_command:BRX"},
      {"set/BRI/x", "1", "unknown_command:BRI/X"},
      {"set/SER", "1", "read_only:SER"},
      {"get/RCU", "", "write_only:RCU"},
      {"set/ALL", "PRESS", "guarded:ALL"},
      {"set", R"({"VOL":5,"BRI":"dim"})", "invalid_value:BRI"},
      {"set", "80", "invalid_request:null"},
      {"set", R"({"VOL":[[[[[[[[[1]]]]]]]]]})", "invalid_request:null"},
      {"set/VOL", std::string(65'536, ' ') + "5", "invalid_request:null"},
      {"set/VOL", std::string().append(9'000'000, '5'), "invalid_request:null"},
      {"set/MIN", "\xFF\xC0\n\x1B[2J", "invalid_value:MIN"},
      {"set", "{\"\xFF\":1}", "invalid_request:null"},
  };
  for (const auto& [path, payload, expected] : cases)
    EXPECT_EQ(summary(user.ask("lobby/" + path, payload)), expected) << path;
  EXPECT_THAT(user.ask("lobby/set/BRI", "101")["errors"][0]["message"].get<std::string>(),
              HasSubstr("0 to 100"));
  EXPECT_THAT(lobby.writes(), IsEmpty());
}

TEST_F(Topics, TextFromADisplayBreaksNoJsonAndForgesNoLine) {
  lobby.misbehave("model-name=A\"\xFF\nerror: forged");
  start({{"timeout", "300ms"}});
  EXPECT_THAT(user.json("planar/lobby/info")["model"].get<std::string>(), HasSubstr("forged"));
  EXPECT_THAT(user.json(discovery_topic("lobby"))["device"]["model"].get<std::string>(), HasSubstr("forged"));
  EXPECT_THAT(process().log(), AllOf(HasSubstr("forged"), Not(HasSubstr("\nerror: forged"))));
}

TEST_F(Topics, NothingIsSaidOfOtherIds) {
  start();
  user.publish({"planar/attic/set/VOL", "5"});
  user.ask("lobby/get/POW");
  EXPECT_THAT(user.topics("planar/attic/"), ElementsAre("planar/attic/set/VOL"));
}

TEST_F(Topics, EachOfAFloodGetsItsResult) {
  lobby.with([](simulator::Station& station) { station.set_baud(9600, Clock::now()); });
  start();
  for (int i = 1; i <= 1000; ++i) user.publish({"planar/lobby/set/VOL", std::to_string(i % 97)});
  ASSERT_TRUE(user.receives("planar/lobby/result", 1000));
  EXPECT_EQ(lobby.held("VOL"), 1000 % 97);
  EXPECT_EQ(user.last("planar/lobby/state/VOL"), "30");
  EXPECT_THAT(user.history("planar/lobby/result"),
              AllOf(::testing::SizeIs(1000), Contains(HasSubstr("superseded"))));
}

TEST_F(Topics, AResponseTopicGetsTheResultToo) {
  start();
  const std::string correlation("\0\xFFid", 4);
  user.publish({"planar/lobby/set/VOL", "12", false, "bus/replies", correlation});
  ASSERT_TRUE(user.receives("planar/lobby/result"));
  ASSERT_TRUE(user.receives("bus/replies"));
  EXPECT_EQ(user.last("bus/replies"), user.last("planar/lobby/result"));
  EXPECT_EQ(user.messages("bus/replies").back().correlation, correlation);
}

TEST_F(Topics, AResponseTopicCannotAimAtOursOrHomeAssistants) {
  start();
  std::size_t results = 0;
  for (const std::string topic :
       {"planar/lobby/state/POW", "planar/lobby/set", "planar", "homeassistant/status", "$SYS/x"}) {
    user.publish({"planar/lobby/get/VOL", "", false, topic});
    ASSERT_TRUE(user.receives("planar/lobby/result", ++results));
    EXPECT_THAT(user.history(topic), Each(Not(HasSubstr("errors"))));
    EXPECT_TRUE(process().logs(topic + "\" was not used"));
  }
}

TEST_F(Topics, ARetainedRequestIsNotCarriedOut) {
  user.publish({"planar/lobby/set/RCU", "MENU", true});
  user.catch_up();
  start();
  EXPECT_TRUE(process().logs(R"("planar/lobby/set/RCU" was not carried out, and was cleared)"));
  EXPECT_TRUE(user.sees("planar/lobby/set/RCU", ""));
  user.ask("lobby/get/POW");
  EXPECT_THAT(lobby.writes(), IsEmpty());
  EXPECT_EQ(user.history("planar/lobby/result").size(), 1U);
}

TEST_F(Topics, TheBaseTopicAndHomeAssistantsPrefixCanBeChanged) {
  gateway.emplace(
      broker.url(), std::vector{entry("lobby", lobby)},
      Json{{"mqtt", {{"base_topic", "site/av"}, {"qos", 1}}}, {"homeassistant", {{"prefix", "ha"}}}});
  ASSERT_TRUE(user.sees("site/av/lobby/availability", "online"));
  user.publish({"site/av/lobby/set/VOL", "9"});
  EXPECT_TRUE(user.sees("site/av/lobby/state/VOL", "9"));
  EXPECT_TRUE(user.receives("ha/device/site_av_lobby/config"));
  EXPECT_THAT(user.topics("planar/"), IsEmpty());
}

TEST_F(Topics, AUsersProfileNeedsNoCode) {
  const auto file = source_path("tests/fixtures/projector.json").string();
  Process projector(program({"simulate", "--profile", file, "--listen", "127.0.0.1:0", "--trace"}));
  ASSERT_TRUE(eventually([&] { return projector.output().ends_with('\n'); }));
  const auto address = projector.output().substr(0, projector.output().size() - 1);
  gateway.emplace(broker.url(), std::vector<Json>{{{"id", "beam"}, {"address", address}, {"profile", file}}});
  await_ready(user, "beam");

  EXPECT_EQ(summary(user.ask("beam/set", R"({"TLT":-3,"MIN":"rear","LNS":"FAR","QUIET_FROM":"22:30"})")),
            "ok LNS=FAR MIN=Rear QUIET_FROM=22:30 TLT=-3");
  EXPECT_TRUE(projector.logs("07 01 02 54 4C 54 11 08"));
  EXPECT_EQ(summary(user.ask("beam/set/BRI", "5")), "unknown_command:BRI");
  auto discovery = user.json(discovery_topic("beam"));
  EXPECT_EQ(discovery["device"]["manufacturer"], "Example Optics");
  EXPECT_THAT(discovery.dump(), AllOf(HasSubstr("planar_beam_tlt"), HasSubstr("planar_beam_lns_near")));
  EXPECT_EQ(projector.stop(), 0);
}

}  // namespace
}  // namespace planar::testing
