// Carries out one request from start to end, entry by entry.
#pragma once

#include "driver/commands/power_switch.hpp"
#include "driver/commands/writer.hpp"

namespace planar::driver {

class Executor {
 public:
  // `result` fills as the work goes on, so that a request which is cancelled can still say what was done.
  Executor(const DisplayState& state, Identifier& identifier, Reader& reader, Writer& writer,
           PowerSwitch& power, Result& result)
      : state_(state),
        identifier_(identifier),
        reader_(reader),
        writer_(writer),
        power_(power),
        result_(result) {}

  Task<> execute(const Request& request);

 private:
  Task<> set(const Request& request);
  Task<> set_power(bool on);
  Task<bool> set_all_but_power(const Request& request);
  Task<> get_some(const Request& request);
  Task<> get_everything();
  Task<> get_power();
  Task<Plan> plan_all_but_power(const Request& request);
  Request with_scene_values(Request request);
  void add_value(const protocol::Command& command);
  void add_error(std::string_view command, const Error& error);

  const DisplayState& state_;
  Identifier& identifier_;
  Reader& reader_;
  Writer& writer_;
  PowerSwitch& power_;
  Result& result_;
};

}  // namespace planar::driver
