// What the driver's tests have in common.
#pragma once

#include <gmock/gmock.h>

#include "tests/harness/cpp/fake_fleet.hpp"

namespace planar::testing {

using ::testing::Contains;
using ::testing::Each;
using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::IsEmpty;
using ::testing::Not;
using Glitch = simulator::Glitch::Kind;
using Verb = driver::Request::Verb;

// One EP6524K at the address of FakeFleet::display(), not yet configured.
class OneDisplay : public ::testing::Test, public FakeFleet {
 protected:
  int held(std::string_view code) { return site.panel().get(code, now); }
  void change(std::string_view code, int byte) {
    site.panel().set(code, static_cast<std::uint8_t>(byte), now);
  }
  void swap_for(std::string_view model, simulator::PanelOptions options = {}) {
    site.panel() = make_panel(model, now, std::move(options));
  }
  void on_next_write(std::string code, Glitch kind, int skip = 0) {
    faults.glitches.push_back({kind, std::move(code), protocol::FrameType::write, skip});
  }
  void on_next_read(std::string code, Glitch kind) {
    faults.glitches.push_back({kind, std::move(code), protocol::FrameType::read});
  }
  bool state_becomes(std::string_view code, std::string_view value, Duration limit) {
    return run_until([&] { return state(code) == value; }, limit);
  }
  static driver::Settings unguarded(driver::Settings settings = display()) {
    settings.allow_guarded = true;
    return settings;
  }

  Site& site = install("EP6524K");
  simulator::Faults& faults = site.station.faults;
};

}  // namespace planar::testing
