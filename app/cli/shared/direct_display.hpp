// One display with no broker and no polling, for the subcommands that wait for each result.
#pragma once

#include <memory>

#include "app/cli/subcommands.hpp"
#include "driver/backup/backup.hpp"
#include "driver/fleet.hpp"

namespace planar::app {

// Checked just as a configuration's display is.
driver::Settings settings_of(const Target& target);

// Logs the error, and gives the exit code for it.
int report(const driver::Error& error);

class DirectDisplay {
 public:
  explicit DirectDisplay(driver::Settings settings);
  ~DirectDisplay();

  const driver::DisplayState& state() const { return *fleet_.displays().front(); }
  driver::Result carry_out(driver::Request request);
  // `doing` heads the progress line.
  driver::Client client(std::string doing);

 private:
  std::unique_ptr<boost::asio::io_context> io_;
  driver::Environment environment_;
  driver::Fleet fleet_;
};

}  // namespace planar::app
