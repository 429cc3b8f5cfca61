// Simulated displays and a gateway that comes and goes, with a configuration in YAML and a store in memory.
// All on a fake clock, which starts on Monday, 4 January 2027, at 06:00 UTC.
#pragma once

#include <gmock/gmock.h>

#include "app/config/config.hpp"
#include "tests/harness/cpp/fake_core.hpp"

namespace planar::testing {

using ::testing::Contains;
using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::IsEmpty;
using ::testing::Not;
using ::testing::UnorderedElementsAre;

class Building {
 public:
  enum class Disk { none, working, hanging, failed };

  Building() { make_gateway({}); }

  // At the address `ID:23`.
  Site& install(const std::string& id, std::string_view model = "EP6524K",
                simulator::PanelOptions options = {});
  void swap(const std::string& id, std::string_view model, simulator::PanelOptions options);
  Site& site(const std::string& id = "tv") { return gateway->site(id); }

  // Starts the gateway, or reloads it, and runs for 10 s.
  void configure(const std::string& yaml);
  // What has not reached the store is lost.
  void crash();
  void restart() { configure(yaml_); }
  bool is_running() const { return is_running_; }
  void let_disk(Disk state);

  void run_for(Duration duration) { gateway->run_for(duration); }
  // Such as `07:00`, in UTC, the next time that it is that.
  void run_until(std::string_view time_of_day);
  WallTime wall_time() const { return gateway->rig.wall_time(); }
  void jump(Duration by) { gateway->rig.wall_time_at_start += by; }

  // Runs until the result comes, and gives it as summary() does, with any `skipped:CODE` and `pending:CODE`.
  std::string ask(std::string_view verb, std::string_view json, const std::string& id = "tv");
  std::string set(std::string_view json, const std::string& id = "tv") { return ask("set", json, id); }
  // These two are at the display itself. The first gives such as `POW=ON VOL=30`.
  std::string shows(std::string_view codes, const std::string& id = "tv");
  void change(std::string_view code, std::string_view value, const std::string& id = "tv");
  // Since the last call, such as `VOL=20`, with the bytes on the wire.
  std::vector<std::string> writes(const std::string& id = "tv");
  // Each row as `COMMAND actual>wanted source`.
  std::vector<std::string> audit(const std::string& id = "tv") const;
  const driver::Programme& programme(const std::string& id = "tv") const {
    return *gateway->rig.fleet.find(id)->programme();
  }

  std::optional<FakeCore> gateway;
  driver::LedgerTexts stored;
  Disk disk = Disk::working;

 private:
  void make_gateway(std::map<std::string, Site> sites);
  void store();

  std::string yaml_;
  std::map<std::string, driver::Identity> identities_;  // which the store has too
  std::unique_ptr<Timer> store_soon_;
  bool is_running_ = false;
};

// The display `tv`, with the scenes of the manual.
class OneSign : public ::testing::Test, public Building {
 protected:
  OneSign() { install("tv"); }

  // `keys` are the display's, each with a comma before it. `times` are those of its schedule, `hours`.
  void start(std::string_view keys = "", std::string_view times = "", std::string_view more = "");

  std::string scenes = R"(
  day: {power: ON, input: [DP1, DP], brightness: 70}
  evening: {brightness: 40}
  night: {power: OFF}
  all-hands: {power: ON, input: HDMI2, volume: 40}
  loud: {volume: 90, brightness: 100}
  blackout: {power: OFF, volume: 0}
  standard: {LED: OFF, EDH: 1080p, EH1: 1080P, brightness: 55}
)";
};

inline constexpr std::string_view opening_hours =
    R"([{days: mon-fri, at: "07:00", scene: day}, {days: mon-fri, at: "17:00", scene: evening}, {at: "19:00", scene: night}])";

}  // namespace planar::testing
