// A real broker, which keeps nothing when it is stopped.
#pragma once

#include "tests/harness/cpp/loopback.hpp"
#include "tests/harness/cpp/process.hpp"

namespace planar::testing {

class Broker {
 public:
  // Mosquitto, unless `hivemq` is the script that tests/brokers/install makes.
  explicit Broker(std::string hivemq = {}) : hivemq_(std::move(hivemq)) {}

  std::string url() const { return "mqtt://" + address_.text(); }
  const protocol::Address& address() const { return address_; }

  // Adds a listener with settings of its own, beside the one that is open to all. Call it before start().
  protocol::Address listen(std::string_view settings);

  void start();
  void kill() { process_.reset(); }
  // Freezes the broker, so that it keeps its connections but sends nothing.
  void hang();
  void resume();

 private:
  void start_mosquitto();

  std::string hivemq_;
  Scratch files_;
  protocol::Address address_ = fresh_address();
  std::string listeners_;
  std::optional<Process> process_;
};

}  // namespace planar::testing
