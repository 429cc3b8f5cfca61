#include "tests/live/broker.hpp"

#include <csignal>

#include "tests/live/waiting.hpp"

namespace planar::testing {

protocol::Address Broker::listen(std::string_view settings) {
  auto address = fresh_address();
  listeners_ += fmt::format("listener {} {}\n{}\n", address.port, address.location, settings);
  return address;
}

void Broker::start() {
  // As another user it could not read the test's files. The long queue is for a test that watches every
  // topic.
  const auto settings = fmt::format(
      "user root\nper_listener_settings true\nset_tcp_nodelay true\nmax_queued_messages 100000\n"
      "listener {} {}\nallow_anonymous true\n{}",
      address_.port, address_.location, listeners_);
  const bool in_sbin = std::filesystem::exists("/usr/sbin/mosquitto");
  process_.emplace(
      Words{in_sbin ? "/usr/sbin/mosquitto" : "mosquitto", "-c", files_.write("mosquitto.conf", settings)});
  eventually([&] { return !process_->is_running() || process_->count(" running") > 0; });
  if (!is_listening(address_)) throw std::runtime_error("Mosquitto did not start: " + process_->log());
}

void Broker::hang() { process_->signal(SIGSTOP); }

void Broker::resume() { process_->signal(SIGCONT); }

}  // namespace planar::testing
