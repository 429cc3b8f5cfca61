// The real Transport, which uses Paho for the packets. It also runs a TimerQueue on Asio.
#pragma once

#include <memory>

#include "protocol/support/timer_queue.hpp"
#include "mqtt/client/transport.hpp"
#include "protocol/support/alarm.hpp"
#include "protocol/support/lifetime.hpp"

namespace planar::mqtt {

class Session;

// Call this before any thread starts.
void prepare_paho();

class PahoTransport final : public Transport {
 public:
  explicit PahoTransport(boost::asio::io_context& io);
  ~PahoTransport() override;

  // On the real clock.
  TimerQueue& timers() { return timers_; }
  // For a program that has nothing else to do: handles one event, or returns at `limit`.
  void run_once(Time limit);

  void open(const BrokerUrl& url, const BrokerSettings& settings, const std::optional<Message>& will,
            TransportEvents& events) override;
  void close() override;
  bool has_room_at(int qos) override;
  bool is_sending() const override;
  std::uint64_t bytes_received() const override;
  void publish(Message message, int qos, Ticket ticket) override;
  void subscribe(const std::vector<std::string>& filters, int qos, Ticket ticket) override;
  void unsubscribe(const std::vector<std::string>& filters, Ticket ticket) override;
  bool nudge() override;

 private:
  struct Worker;

  void wake_timers_at(Time when);
  void empty_inbox();

  boost::asio::io_context& io_;
  Lifetime lifetime_;
  TimerQueue timers_{Clock::now, [this](Time when) { wake_timers_at(when); }};
  Alarm alarm_{io_, [this] { timers_.run_due(); }};
  bool timer_run_is_posted_ = false;

  std::unique_ptr<Worker> worker_;
  std::unique_ptr<Session> session_;
  Lifetime of_session_;
  TransportEvents* events_ = nullptr;
};

}  // namespace planar::mqtt
