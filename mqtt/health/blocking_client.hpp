// A short-lived connection to the broker for a subcommand such as `doctor` or `status`. A subcommand has
// nothing else to do, so these calls block until their answers come.
#pragma once

#include "mqtt/client/connection.hpp"

namespace planar::mqtt {

struct ClientIo {
  Transport& transport;
  TimerQueue& timers;
  std::function<void(Time limit)> run_once;  // handles one event, or returns at the limit
};

class BlockingClient final : ConnectionEvents {
 public:
  // It makes a client id of its own from `purpose`, since using the gateway's would throw a running
  // gateway off the broker.
  BlockingClient(ClientIo io, BrokerSettings broker, std::string_view purpose, std::optional<Message> will,
                 std::function<void(const Message&)> on_message);

  Connection& connection() { return connection_; }
  Problems& problems() { return problems_; }
  Time now() const { return io_.timers.now(); }

  // No wait goes past this time.
  void end_by(Time limit) { limit_ = limit; }
  bool is_out_of_time() const { return now() >= limit_; }

  // Each returns whether what it waited for came.
  Expected<void> await_connection();
  bool wait_until(const std::function<bool()>& condition, Duration longest);
  // These two also stop waiting when the connection ends.
  bool wait_connected(const std::function<bool()>& condition, Duration longest);
  bool sync();
  void pause(Duration duration) {
    wait_until([] { return false; }, duration);
  }

  // Each returns the latest refusal, or cause of a lost connection, since it was last called.
  std::optional<Refusal> take_refusal() { return std::exchange(refusal_, std::nullopt); }
  std::optional<std::string> take_loss() { return std::exchange(loss_, std::nullopt); }

 private:
  std::string kind_of(std::string_view topic) const override;
  void connected() override {}
  void disconnected(const std::string& cause) override { loss_ = cause; }
  void unreachable(const std::string& cause) override { failure_ = cause; }
  void received(Message message) override { on_message_(message); }
  void refused(const Refusal& refusal) override { refusal_ = refusal; }

  ClientIo io_;
  std::function<void(const Message&)> on_message_;
  Problems problems_{io_.timers};
  Connection connection_;
  Time limit_ = never;
  std::optional<std::string> failure_;
  std::optional<std::string> loss_;
  std::optional<Refusal> refusal_;
};

}  // namespace planar::mqtt
