#include "tests/driver/driver_test.hpp"
#include "tests/harness/cpp/property.hpp"

namespace planar::testing {
namespace {

const std::vector<driver::Request> some_requests{
    set_request("VOL", "5"),
    set_request("VOL", "UP"),
    set_request("POW", "ON"),
    set_request("POW", "OFF"),
    set_request("POW", "TOGGLE"),
    set_request("RCU", "MENU"),
    set_request("CLOCK", "NOW"),
    set_request("MON_TIMER", "TOGGLE"),
    set_request("MIN", "DVI"),
    set_request("BRA", "9600"),
    set_request("XYZ", "1"),
    {Verb::get, {{"MAC"}, {"POW"}}},
    {Verb::get, {{"IP"}}},
    {},
    {Verb::set_all, {{"POW", "ON"}, {"MIN", "HDMI2"}, {"SUN_ON", "7:00"}}}};

void disturb(FakeFleet& rig, Site& site, driver::Settings& settings) {
  auto& faults = site.station.faults;
  switch (pick(0, 8)) {
    case 0: faults.silent = !faults.silent; break;
    case 1: site.plugged_in = !site.plugged_in; break;
    case 2: site.panel().set("POW", static_cast<std::uint8_t>(pick(0, 1)), rig.now); break;
    case 3: faults.doubled = !faults.doubled; break;
    case 4:
      site.hang_up = true;
      site.panel() = make_panel(pick(0, 1) == 0 ? "EP6504K" : "EP6524K", rig.now,
                                {.number = pick(1, 2), .warm_up = pick(0, 30) * 1s});
      break;
    case 5:
      settings.name += "x";
      rig.configure({settings});
      break;
    case 6: rig.fleet.recall("tv", {"EP5804K", "ep04k"}); break;
    default:
      faults.glitches.push_back(
          {.kind = static_cast<Glitch>(pick(0, 4)), .skip = pick(0, 5), .delay = pick(1, 9) * 1s});
  }
}

TEST(DriverProperty, AnyOrderOfEventsGivesExactlyOneResultForEachRequest) {
  expect_property([] {
    FakeFleet rig;
    const std::string address = pick(0, 1) == 0 ? "tv:23" : "/dev/tty";
    auto& site = rig.install("EP6524K", {}, address);
    auto settings = FakeFleet::display("tv", address);
    settings.allow_guarded = true;
    settings.sync_clock = pick(0, 3) == 0;
    if (pick(0, 3) == 0) settings.hold = {{"KLC", "ON"}};
    rig.configure({settings});

    std::vector<FakeFleet::Results> results;
    std::ptrdiff_t keys = 0;
    for (int event = pick(1, 60); event > 0; --event) {
      if (pick(0, 2) == 0) {
        disturb(rig, site, settings);
      } else {
        const auto request = *rc::gen::elementOf(some_requests);
        keys += std::ranges::count(request.entries, "RCU", &driver::Entry::command);
        results.push_back(rig.submit(request));
      }
      rig.run_for(*rc::gen::element<Duration>(0ms, 3ms, 20ms, 700ms, 4s));
    }
    const auto each_has_one = [&] {
      return std::ranges::all_of(results, [](const auto& result) { return result->size() == 1; });
    };
    RC_ASSERT(rig.run_until(each_has_one, 3min));
    RC_ASSERT(site.count("RCU=0") + site.count("RCU=14") <= keys);

    // Once the faults end, it recovers by itself.
    site.station.faults = {};
    site.plugged_in = true;
    site.panel().set("POW", 1, rig.now);
    rig.run_for(1min);
    RC_ASSERT(summary(rig.set_all({{"POW", "ON"}, {"BRI", "9"}})) == "ok POW=ON BRI=9");
    RC_ASSERT(each_has_one());
  });
}

}  // namespace
}  // namespace planar::testing
