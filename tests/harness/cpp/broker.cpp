#include "tests/harness/cpp/broker.hpp"

#include <csignal>

#include "tests/harness/cpp/waiting.hpp"

namespace planar::testing {

protocol::Address Broker::listen(std::string_view settings) {
  auto address = fresh_address();
  listeners_ += fmt::format("listener {} {}\n{}\n", address.port, address.location, settings);
  return address;
}

void Broker::start() {
  if (hivemq_.empty()) {
    start_mosquitto();
  } else {
    process_.emplace(Words{hivemq_, files_.path(""), address_.location, std::to_string(address_.port)});
  }
  eventually([&] {
    return !process_->is_running() ||
           (process_->log() + process_->output()).find(" running") != std::string::npos;
  });
  if (!is_listening(address_)) throw std::runtime_error("the broker did not start: " + process_->log());
}

void Broker::start_mosquitto() {
  // Started as root, Mosquitto would change to a user that can't read the test's files. The long queue is for
  // a test that watches every topic.
  const auto settings = fmt::format(
      "user root\nper_listener_settings true\nset_tcp_nodelay true\nmax_queued_messages 100000\n"
      "listener {} {}\nallow_anonymous true\n{}",
      address_.port, address_.location, listeners_);
  const bool in_sbin = std::filesystem::exists("/usr/sbin/mosquitto");
  process_.emplace(
      Words{in_sbin ? "/usr/sbin/mosquitto" : "mosquitto", "-c", files_.write("mosquitto.conf", settings)});
}

void Broker::hang() { process_->signal(SIGSTOP); }

void Broker::resume() { process_->signal(SIGCONT); }

}  // namespace planar::testing
