// A short stay on the broker by a subcommand, which has nothing else to do and so can wait for each answer.
#pragma once

#include "mqtt/client/connection.hpp"

namespace planar::mqtt {

struct VisitMeans {
  Transport& transport;
  TimerQueue& timers;
  std::function<void(Time limit)> run_once;  // handles one event, or returns at the limit
};

class Visit final : ConnectionEvents {
 public:
  // It takes a client id of its own, made from `purpose`, since the gateway's would throw that off the
  // broker.
  Visit(VisitMeans means, BrokerSettings broker, std::string_view purpose, std::optional<Message> will,
        std::function<void(const Message&)> on_message);

  Connection& connection() { return connection_; }
  Problems& problems() { return problems_; }
  Time now() const { return means_.timers.now(); }

  // No wait goes past this time.
  void end_by(Time limit) { limit_ = limit; }
  bool is_out_of_time() const { return now() >= limit_; }

  // Each returns whether what it waited for came.
  Expected<void> await_connection();
  bool wait_until(const std::function<bool()>& condition, Duration longest);
  // These also end with the connection.
  bool wait_connected(const std::function<bool()>& condition, Duration longest);
  bool sync();
  void pause(Duration duration) {
    wait_until([] { return false; }, duration);
  }

  // Each since the last call.
  std::optional<Refusal> take_refusal() { return std::exchange(refusal_, std::nullopt); }
  std::optional<std::string> take_loss() { return std::exchange(loss_, std::nullopt); }

 private:
  std::string kind_of(std::string_view topic) const override;
  void connected() override {}
  void disconnected(const std::string& cause) override { loss_ = cause; }
  void unreachable(const std::string& cause) override { failure_ = cause; }
  void received(Message message) override { on_message_(message); }
  void refused(const Refusal& refusal) override { refusal_ = refusal; }

  VisitMeans means_;
  std::function<void(const Message&)> on_message_;
  Problems problems_{means_.timers};
  Connection connection_;
  Time limit_ = never;
  std::optional<std::string> failure_;
  std::optional<std::string> loss_;
  std::optional<Refusal> refusal_;
};

}  // namespace planar::mqtt
