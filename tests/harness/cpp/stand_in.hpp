// A simulated display on a real socket or terminal. All of them run on one thread beside the test's.
#pragma once

#include "simulator/server.hpp"
#include "tests/harness/cpp/loopback.hpp"
#include "tests/harness/cpp/process.hpp"
#include "tests/harness/cpp/samples.hpp"

namespace planar::testing {

enum class Cable { tcp, serial };

class StandIn {
 public:
  explicit StandIn(std::string_view model, Cable cable = Cable::tcp, simulator::PanelOptions options = {});
  ~StandIn();

  std::string address() const { return address_.text(); }
  void plug_in();
  void unplug();
  // Plugging it in anew makes its network whole.
  void set_network(simulator::Network network);

  // Runs `action` on the stand-ins' thread, and waits for it.
  void with(const std::function<void(simulator::Station&)>& action);
  // Switches a fault on, by the name that `simulate --fault` takes.
  void misbehave(std::string_view fault);

  int held(std::string_view code);
  void change(std::string_view code, int byte);

  // The writes that the display answered, in hexadecimal. The write frames that read MAC are left out.
  Words writes();
  // Waits until the command has been read `times` more times.
  bool is_read(const std::string& code, int times = 1);

 private:
  std::optional<Scratch> files_;
  protocol::Address address_;
  simulator::Station station_;
  std::unique_ptr<simulator::Server> server_;
  Words writes_;
  std::map<std::string, int> reads_;
};

}  // namespace planar::testing
