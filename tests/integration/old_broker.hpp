// Stands in front of Mosquitto, which can't be told to do without MQTT 5, and lets only 3.1.1 through.
#pragma once

#include <thread>

#include "tests/harness/cpp/loopback.hpp"

namespace boost::asio {
class io_context;
}

namespace planar::testing {

class OldBroker {
 public:
  // What it does with a CONNECT of MQTT 5.
  enum Manner { refuses, hangs_up, admits_and_dismisses };

  OldBroker(const protocol::Address& real_broker, Manner manner);
  ~OldBroker();

  std::string url() const { return "mqtt://" + address_.text(); }

 private:
  protocol::Address address_ = fresh_address();
  std::unique_ptr<boost::asio::io_context> io_;
  std::jthread thread_;
};

}  // namespace planar::testing
