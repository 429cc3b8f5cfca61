// Drives one display directly, with no broker and no polling, for the subcommands that wait for each result.
#pragma once

#include <map>
#include <memory>

#include "app/cli/shared/output.hpp"
#include "app/cli/shared/sources.hpp"
#include "driver/backup/display_client.hpp"
#include "protocol/support/loop_timers.hpp"

namespace planar::app {

// One display, named on the command line: by its address, or by its id in a running gateway.
struct Target {
  std::string address{};
  ConfigSource gateway{};
  // Display keys of a configuration; a value is empty if not given.
  std::map<std::string, std::string> keys{};
  bool trailing_cr = false;
  bool force = false;

  bool is_by_id() const { return !gateway.file.empty() || !gateway.state_dir.empty(); }
};

// Turns the target into settings, with the same checks as for a display in a configuration file.
driver::Settings settings_of(const Target& target);

class DirectDisplay {
 public:
  // `doing` is the heading of a job's progress line, such as "Reading".
  explicit DirectDisplay(driver::Settings settings, std::string doing = {});
  ~DirectDisplay();

  const driver::DisplayState& state() const { return *fleet_.displays().front(); }
  driver::Result carry_out(driver::Request request);

  driver::DisplayClient& client() { return *client_; }
  // Runs a job that uses client() to its end.
  template <typename Value>
  Value finish(Task<Value> job) {
    std::optional<Value> value;
    sequence_.start(put_result(std::move(job), value));
    run_until([&] { return value.has_value(); });
    return std::move(*value);
  }

 private:
  void run_until(const std::function<bool()>& is_done);

  std::unique_ptr<boost::asio::io_context> io_;
  LoopTimers timers_{*io_};
  driver::Environment environment_;
  driver::Fleet fleet_;
  Sequence sequence_{timers_};
  std::optional<driver::DisplayClient> client_;
};

}  // namespace planar::app
