// Which unit is under which id: pins, swaps and replacements.
#include "tests/driver/driver_test.hpp"
#include "tests/harness/cpp/fake_core.hpp"
#include "tests/harness/cpp/property.hpp"

namespace planar::testing {
namespace {

using namespace std::string_literals;
using ::testing::AllOf;
using ::testing::StartsWith;

const std::string first = "SIM0000000001";
const std::string second = "SIM0000000002";

class TwoUnits : public FakeCore {
 public:
  TwoUnits() {
    rig.install("EP6524K", {.number = 1}, "lobby:23");
    rig.install("EP6524K", {.number = 2}, "board:23");
  }

  void start() {
    core.configure({lobby, board});
    run_for(10s);
    forget();
  }
  void forget() {
    for (auto& [address, each] : rig.sites) each.forget();
    events.clear();
  }
  void swap_addresses() {
    std::swap(site("lobby").panel(), site("board").panel());
    site("lobby").hang_up = site("board").hang_up = true;
  }
  std::string ask(std::string_view payload, std::string_view verb = "set") {
    send(Source::mqtt, "lobby", verb, payload);
    run_for(40s);
    return results[Source::mqtt].back();
  }
  std::string_view status() const { return name_of(rig.fleet.find("lobby")->status().value()); }

  driver::Settings lobby = FakeFleet::display("lobby", "lobby:23");
  driver::Settings board = FakeFleet::display("board", "board:23");
};

class Identity : public ::testing::Test, public TwoUnits {};

class Pinned : public Identity {
 protected:
  Pinned() {
    lobby.expected_serial = first;
    lobby.hold = {{"BRI", "40"}};
    site("board").panel().set("VOL", 77, rig.now);
  }
};

TEST_F(Pinned, NothingIsWrittenToAnotherUnitNorPublishedFromIt) {
  start();
  swap_addresses();
  for (const auto* request : {R"({"POW":"OFF"})", R"({"VOL":1})", R"({"POW":"ON"})"})
    EXPECT_EQ(ask(request), "wrong_display");
  EXPECT_EQ(ask(R"(["VOL"])", "get"), "wrong_display");
  EXPECT_THAT(site("lobby").writes(), IsEmpty());
  EXPECT_EQ(rig.state("VOL", "lobby") + rig.state("SER", "lobby"), "30" + first);
  EXPECT_EQ(status(), "offline");
  EXPECT_THAT(problems(), HasSubstr("wrong_display: lobby is not served"));
  EXPECT_THAT(problems().substr(problems().find("wrong_display")),
              AllOf(HasSubstr(first), HasSubstr(second), HasSubstr("board:23")));

  swap_addresses();
  run_for(10s);
  EXPECT_EQ(problems(), "");
  EXPECT_EQ(ask(R"({"VOL":1})"), "ok");
  EXPECT_EQ(status(), "on");
}

TEST_F(Pinned, TheWrongUnitAtTheStartIsNeverThisIdsState) {
  swap_addresses();
  core.configure({lobby});
  send(Source::mqtt, "lobby", "set", R"({"POW":"OFF"})");
  run_for(10min);
  EXPECT_THAT(results[Source::mqtt], ElementsAre("wrong_display"));
  EXPECT_THAT(site("lobby").writes(), IsEmpty());
  EXPECT_THAT(rig.published, ElementsAre(::testing::Pair("", ElementsAre("offline"))));
}

TEST_F(Pinned, CablesThatChangePlacesBetweenTwoPollsAreNoticed) {
  start();
  std::swap(site("lobby").panel(), site("board").panel());
  run_for(5s);
  EXPECT_EQ(status(), "offline");
  EXPECT_THAT(site("lobby").writes(), IsEmpty());
  EXPECT_EQ(rig.state("VOL", "lobby"), "30");
}

TEST_F(Pinned, IsAskedItsSerialNumberBeforeEachWrite) {
  lobby.poll = 1h;
  start();
  std::swap(site("lobby").panel(), site("board").panel());
  EXPECT_EQ(ask(R"({"POW":"OFF"})"), "wrong_display");
  EXPECT_THAT(site("lobby").writes(), IsEmpty());
}

TEST_F(Pinned, NeitherAGetNorASlowPollTakesAStrangersValue) {
  lobby.poll = 1h;
  lobby.full_poll = 1min;
  site("board").panel().set("CON", 3, rig.now);
  start();
  std::swap(site("lobby").panel(), site("board").panel());
  run_for(2min);
  EXPECT_EQ(ask(R"(["CON"])", "get"), "wrong_display");
  EXPECT_THAT(events, Not(Contains(HasSubstr("CON 50"))));
}

TEST_F(Pinned, AFewLostRepliesDoNotMakeTheRightUnitWrong) {
  start();
  for (int lost = 0; lost < 4; ++lost)
    site("lobby").station.faults.glitches.push_back({Glitch::drop_reply, "SER"});
  EXPECT_EQ(ask(R"({"VOL":1})"), "ok");
  EXPECT_THAT(events, ElementsAre("mqtt: VOL 30>1"));
}

TEST_F(Pinned, AUnitInStandbyGetsAPowerOnAndNoMore) {
  site("board").panel().set("POW", 0, rig.now);
  swap_addresses();
  start();
  EXPECT_EQ(ask(R"({"POW":"ON","VOL":5})"), "wrong_display");
  EXPECT_THAT(site("lobby").writes(), ElementsAre("POW=1"));
}

TEST_F(Pinned, AWrongUnitIsNotTurnedOnUntilItHasStoppedAnswering) {
  start();
  swap_addresses();
  run_for(10s);
  site("lobby").panel().set("POW", 0, rig.now);
  run_for(1min);
  EXPECT_EQ(ask(R"({"POW":"ON"})"), "wrong_display");
  EXPECT_THAT(site("lobby").writes(), IsEmpty());

  site("lobby").plugged_in = false;
  run_for(1min);
  EXPECT_THAT(problems(), Not(HasSubstr("wrong_display")));
  swap_addresses();
  site("lobby").panel().set("POW", 0, rig.now);
  site("lobby").plugged_in = true;
  run_for(10s);
  EXPECT_EQ(ask(R"({"POW":"ON"})"), "ok");
}

TEST_F(Pinned, AUnitThatGivesNoSerialNumberIsNotTheOne) {
  site("lobby").station.faults.lacks = {"SER"};
  start();
  EXPECT_EQ(ask(R"({"VOL":1})"), "wrong_display");
  EXPECT_THAT(site("lobby").writes(), IsEmpty());
}

TEST(PinnedProperty, NoOrderOfSwapsAndRequestsWritesMoreThanAPowerOnToAStranger) {
  expect_property([] {
    TwoUnits gateway;
    gateway.lobby.expected_serial = first;
    if (pick(0, 1) == 0) gateway.lobby.hold = {{"BRI", "40"}};
    gateway.core.configure({gateway.lobby});
    auto& site = gateway.site("lobby");
    bool is_stranger = false;
    std::vector<std::string> strangers_writes;
    site.station.on_request = [&](const protocol::Frame& frame) {
      const bool is_harmless =
          frame.code == "MAC" || (frame.code == "POW" && frame.data == protocol::Bytes{1});
      if (is_stranger && frame.type == protocol::FrameType::write && !is_harmless)
        strangers_writes.push_back(frame.code);
    };
    for (int step = pick(1, 40); step > 0; --step) {
      const int choice = pick(0, 7);
      if (choice < 2) {
        gateway.swap_addresses();
        is_stranger = !is_stranger;
      } else if (choice == 2) {
        site.panel().set("POW", static_cast<std::uint8_t>(pick(0, 1)), gateway.rig.now);
      } else if (choice == 3) {
        site.station.faults.percent_lost = 20 * pick(0, 1);
      } else {
        gateway.send(driver::Source::mqtt, "lobby", "set",
                     *rc::gen::element(R"({"POW":"OFF"})"s, R"({"POW":"TOGGLE"})"s,
                                       R"({"POW":"ON","VOL":"UP"})"s, R"({"RCU":"MENU"})"s));
      }
      gateway.run_for(*rc::gen::element<Duration>(1ms, 20ms, 700ms, 4s));
    }
    gateway.run_for(1min);
    RC_ASSERT(strangers_writes == std::vector<std::string>{});
  });
}

TEST_F(Identity, ASwapIsAProblemUntilTheUnitsAreBackOrAReload) {
  start();
  swap_addresses();
  run_for(10s);
  EXPECT_THAT(problems(), AllOf(StartsWith("display_moved"), HasSubstr("lobby"), HasSubstr("board"),
                                Not(HasSubstr("\n"))));
  EXPECT_THAT(events, Contains(fmt::format("display:  {}>{}", first, second)));
  EXPECT_EQ(ask(R"({"VOL":1})"), "ok");
  swap_addresses();
  run_for(10s);
  EXPECT_EQ(problems(), "");

  swap_addresses();
  run_for(10s);
  ASSERT_NE(problems(), "");
  start();
  EXPECT_EQ(problems(), "");
}

TEST_F(Identity, AnEditFromThePageAcceptsASwapOnlyByPinningIt) {
  const auto edit = [&] {
    core.configure({lobby, board}, {}, std::make_shared<const driver::Agenda>(), driver::Occasion::edit);
    run_for(10s);
  };
  start();
  swap_addresses();
  run_for(10s);
  lobby.name = "Renamed";
  edit();
  EXPECT_THAT(problems(), StartsWith("display_moved"));
  lobby.expected_serial = second;
  board.expected_serial = first;
  edit();
  EXPECT_EQ(problems(), "");
}

// The store is asked again at each edit, and a broker's replay may be slow.
TEST_F(Identity, WhatThisRunHasSavedIsNotTakenForAnEarlierUnit) {
  start();
  swap_addresses();
  run_for(10s);
  forget();
  core.units().serial_recalled(*rig.fleet.find("lobby"), second);
  core.units().serial_recalled(*rig.fleet.find("board"), first);
  run_for(10s);
  EXPECT_THAT(events, IsEmpty());
  EXPECT_THAT(problems(), StartsWith("display_moved"));
}

TEST_F(Identity, CorrectingTheAddressesEndsTheProblem) {
  start();
  swap_addresses();
  run_for(10s);
  std::swap(lobby.address, board.address);
  start();
  EXPECT_EQ(problems(), "");
}

TEST_F(Identity, ASwapWithNoReplyLostShowsWithTheFirstSettingThatDiffers) {
  site("board").panel().set("VOL", 77, rig.now);
  start();
  std::swap(site("lobby").panel(), site("board").panel());
  run_for(5s);
  EXPECT_THAT(problems(), StartsWith("display_moved"));
}

TEST_F(Identity, ASpareThatMovesOnIsAProblemToo) {
  start();
  site("lobby").panel() = make_panel("EP6524K", rig.now, {.number = 3});
  site("lobby").hang_up = true;
  run_for(10s);
  site("board").panel() = site("lobby").panel();
  site("board").hang_up = true;
  site("lobby").plugged_in = false;
  run_for(20s);
  EXPECT_THAT(problems(), StartsWith("display_moved: the unit SIM0000000003 was lobby, and is now board"));
}

TEST_F(Identity, ASwapWhileTheGatewayWasStoppedIsFoundWheneverItIsRecalled) {
  swap_addresses();
  core.configure({lobby, board});
  rig.fleet.recall("lobby", {"EP6524K", "ep24k", first});
  run_for(10s);
  rig.fleet.recall("board", {"EP6524K", "ep24k", second});
  run_for(10s);
  EXPECT_THAT(problems(), StartsWith("display_moved"));
  EXPECT_EQ(
      std::ranges::count_if(events, [](const auto& event) { return event.find("SIM") != std::string::npos; }),
      2);
}

TEST_F(Identity, ASpareIsOneEventAndNoProblemAndIsAskedItsSerialBeforeAHoldIsWritten) {
  lobby.hold = {{"BRI", "40"}};
  start();
  site("lobby").panel() = make_panel("EP6524K", rig.now, {.number = 3});
  site("lobby").hang_up = true;
  run_for(10s);
  EXPECT_THAT(events, ElementsAre("display:  " + first + ">SIM0000000003", StartsWith("hold: BRI")));
  EXPECT_EQ(problems(), "");
  const auto& sent = site("lobby").sent;
  EXPECT_LT(std::ranges::find(sent, "SER", &Site::Sent::text),
            std::ranges::find(sent, "BRI=40", &Site::Sent::text));
}

TEST_F(Identity, OneUnitUnderTwoIdsIsSharedButASerialOfThreeMeansNothing) {
  site("board").panel() = site("lobby").panel();
  start();
  EXPECT_THAT(problems(), StartsWith("display_shared: board and lobby"));
  rig.install("EP6524K", {.number = 1}, "hall:23");
  core.configure({lobby, board, FakeFleet::display("hall", "hall:23")});
  run_for(10s);
  EXPECT_EQ(problems(), "");
}

}  // namespace
}  // namespace planar::testing
