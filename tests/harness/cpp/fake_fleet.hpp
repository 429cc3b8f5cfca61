// A fleet wired to stand-in displays, on a fake clock and with no sockets.
#pragma once

#include <map>

#include "driver/fleet/fleet.hpp"
#include "tests/harness/cpp/log_capture.hpp"
#include "tests/harness/cpp/samples.hpp"

namespace planar::testing {

// The simulated displays at one address, with their cable and all that was sent to them.
struct Site {
  struct Sent {
    Time at;
    protocol::Bytes bytes;
    std::string text;  // `VOL` for a read, `VOL=20` for a write
  };

  simulator::Station station{};
  bool plugged_in = true;
  bool hang_up = false;        // set it to drop the connection once
  bool drops_packets = false;  // the connection stays open, and delivers what it holds once this is over
  int connections = 0;
  std::vector<Sent> sent{};

  simulator::Panel& panel() { return station.panels.front(); }
  // What was sent since the last call of forget().
  std::vector<std::string> writes() const;
  std::ptrdiff_t count(std::string_view text) const;
  void forget() { sent.clear(); }
};

class FakeFleet : driver::Observer {
 public:
  FakeFleet();
  ~FakeFleet() override;

  // Adds a simulated display to the site at `address`, after any that are there. The default address is also
  // that of display().
  Site& install(std::string_view model, simulator::PanelOptions options = {},
                const std::string& address = "tv:23");
  static driver::Settings display(std::string id = "tv", const std::string& address = "tv:23");
  void configure(std::vector<driver::Settings> displays) { fleet.configure(std::move(displays), now); }
  // Configures one display, and runs until its first reads are over.
  void start(driver::Settings settings = display());

  void run_for(Duration duration);
  // Returns whether the condition came true within the limit.
  bool run_until(const std::function<bool()>& condition, Duration limit = 60s);

  // Every result that the request gets is added to what is returned.
  using Results = std::shared_ptr<std::vector<driver::Result>>;
  Results submit(driver::Request request, std::string_view id = "tv");
  driver::Result carry_out(driver::Request request, std::string_view id = "tv");
  driver::Result set(std::string command, std::string value, std::string_view id = "tv");
  driver::Result set_all(std::vector<driver::Entry> entries, std::string_view id = "tv");
  driver::Result get(std::string command, std::string_view id = "tv");

  // The command's state, or `unread` if it has not been read yet.
  std::string state(std::string_view command, std::string_view id = "tv") const;
  bool is_online(std::string_view id = "tv") const { return fleet.find(id)->online() == true; }
  bool is_offline(std::string_view id = "tv") const { return fleet.find(id)->online() == false; }

  WallTime wall_time() const { return wall_time_at_start + (now - start_); }

  Time now = Time{} + 1000h;
  WallTime wall_time_at_start = std::chrono::sys_days{std::chrono::year{2026} / 1 / 1};
  LogCapture log;
  // Every value that was published, in order, by command. Availability is under "".
  std::map<std::string, std::vector<std::string>> published;
  std::map<std::string, Site> sites;

 private:
  class Runner;
  void value_changed(const driver::DisplayState& display, const protocol::Command& command,
                     driver::Report report) override;
  void availability_changed(const driver::DisplayState& display) override;

  Time start_ = now;
  std::vector<Runner*> runners_;

 public:
  driver::Environment environment;
  driver::Fleet fleet;
};

// `ok VOL=20`, or `refused:MIN`: the values, then each error's code and command.
std::string summary(const driver::Result& result);

driver::Request set_request(std::string command, std::string value);

}  // namespace planar::testing
