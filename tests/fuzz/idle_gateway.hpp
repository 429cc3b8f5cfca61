// A gateway with its web site, whose broker and displays never answer, and whose clock stands still.
#pragma once

#include "app/web/site.hpp"

namespace planar::testing {

class IdleGateway {
 public:
  IdleGateway() {
    bridge_.add(feed_);
    add_displays();
  }

  app::WebSite& site() { return site_; }

  // Passes on the requests that were made, and cancels those that reach a display's queue. Returns whether
  // any did.
  bool cancel_requests() {
    run_timers();
    if (fleet_.requests_waiting() == 0) return false;
    fleet_.configure({}, now);
    run_timers();
    add_displays();
    return true;
  }

 private:
  static constexpr Time now = Time{} + 1000h;

  struct NoLine final : driver::LineRunner {
    void wake() override {}
    void wake_soon() override {}
  };
  struct NoBroker final : mqtt::Transport {
    void open(const mqtt::BrokerUrl&, const mqtt::BrokerSettings&, const std::optional<mqtt::Message>&,
              mqtt::TransportEvents&) override {}
    void close() override {}
    bool has_room_at(int) override { return false; }
    bool is_sending() const override { return false; }
    std::uint64_t bytes_received() const override { return 0; }
    void publish(mqtt::Message, int, mqtt::Ticket) override {}
    void subscribe(const std::vector<std::string>&, int, mqtt::Ticket) override {}
    void unsubscribe(const std::vector<std::string>&, mqtt::Ticket) override {}
  };

  void add_displays() {
    fleet_.configure({{.id = "a", .address = {"192.0.2.1", 23}, .groups = {"all"}},
                      {.id = "b", .address = {"192.0.2.2", 23}, .groups = {"all"}}},
                     now);
    bridge_.fleet_changed();
  }
  void run_timers() {
    while (timers_.next() <= now) timers_.run_due();
  }

  driver::Environment environment_;
  driver::Fleet fleet_{environment_, [](driver::Line&) { return std::make_unique<NoLine>(); }};
  NoBroker broker_;
  mqtt::TimerQueue timers_{[] { return now; }};
  mqtt::Bridge bridge_{
      broker_, timers_, {.broker = {.urls = {{"mqtt", {"localhost", 1883}}}}}, fleet_, environment_};
  app::EventFeed feed_{bridge_.hub(), fleet_, environment_.wall_time};
  app::WebSite site_{{}, bridge_, fleet_, feed_};
};

}  // namespace planar::testing
