// The event loop and MQTT transport for a subcommand that connects to the broker briefly and then exits.
#pragma once

#include <csignal>

#include <boost/asio/executor_work_guard.hpp>
#include <boost/asio/io_context.hpp>

#include "app/service/system.hpp"
#include "mqtt/client/paho/paho_transport.hpp"
#include "mqtt/health/blocking_client.hpp"
#include "protocol/support/loop_timers.hpp"

namespace planar::app {

class BrokerAccess {
 public:
  mqtt::ClientIo client_io() {
    return {transport_, timers_, [this](Time limit) {
              io_.restart();
              const auto work = boost::asio::make_work_guard(io_);
              io_.run_one_until(limit);
            }};
  }

  // Returns `code`, and makes sure that a connection attempt which hangs doesn't keep the program from
  // ending.
  static int exit_soon_with(int code) {
    exit_at_the_latest(1s, code);
    return code;
  }

 private:
  static boost::asio::io_context& prepared(boost::asio::io_context& io) {
    mqtt::prepare_paho();
    std::signal(SIGPIPE, SIG_IGN);
    return io;
  }

  boost::asio::io_context io_{1};
  LoopTimers timers_{io_};
  mqtt::PahoTransport transport_{prepared(io_)};
};

}  // namespace planar::app
