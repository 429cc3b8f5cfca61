// Drives one display directly, with no broker and no polling, for the subcommands that wait for each result.
#pragma once

#include <map>
#include <memory>

#include "app/cli/shared/output.hpp"
#include "driver/backup/backup.hpp"
#include "driver/fleet/fleet.hpp"

namespace planar::app {

// One display, named on the command line.
struct Target {
  std::string address{};
  // Display keys of a configuration; a value is empty if not given.
  std::map<std::string, std::string> keys{};
  bool trailing_cr = false;
  bool force = false;
};

// Turns the target into settings, with the same checks as for a display in a configuration file.
driver::Settings settings_of(const Target& target);

// Logs the error, and gives the exit code for it.
int report_error(const driver::Error& error);
// Carries the request out, prints its result, and gives the exit code.
int carry_out_and_print(const Target& target, driver::Request request, Format format);

class DirectDisplay {
 public:
  explicit DirectDisplay(driver::Settings settings);
  ~DirectDisplay();

  const driver::DisplayState& state() const { return *fleet_.displays().front(); }
  driver::Result carry_out(driver::Request request);
  // `doing` is the heading of the progress line, such as "Reading".
  driver::BlockingDisplay blocking(std::string doing);

 private:
  std::unique_ptr<boost::asio::io_context> io_;
  driver::Environment environment_;
  driver::Fleet fleet_;
};

}  // namespace planar::app
