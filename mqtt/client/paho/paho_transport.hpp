// The real Transport, which uses Paho for the packets.
#pragma once

#include <memory>

#include "mqtt/client/transport.hpp"
#include "protocol/support/lifetime.hpp"

namespace boost::asio {
class io_context;
}

namespace planar::mqtt {

class Session;

// Call this before any thread starts.
void prepare_paho();

class PahoTransport final : public Transport {
 public:
  explicit PahoTransport(boost::asio::io_context& io);
  ~PahoTransport() override;

  void open(const BrokerUrl& url, const BrokerSettings& settings, const std::optional<Message>& will,
            TransportEvents& events) override;
  void close() override;
  bool has_room_at(int qos) override;
  bool is_sending() const override;
  std::uint64_t bytes_received() const override;
  Time unread_since() const override;
  void publish(Message message, int qos, Ticket ticket) override;
  void subscribe(const std::vector<std::string>& filters, int qos, Ticket ticket) override;
  void unsubscribe(const std::vector<std::string>& filters, Ticket ticket) override;
  bool nudge() override;

 private:
  struct Worker;

  void empty_inbox();

  boost::asio::io_context& io_;

  std::unique_ptr<Worker> worker_;
  std::unique_ptr<Session> session_;
  Lifetime of_session_;
  TransportEvents* events_ = nullptr;
};

}  // namespace planar::mqtt
