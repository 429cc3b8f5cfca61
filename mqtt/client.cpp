#include "mqtt/client.hpp"

#include <algorithm>
#include <utility>

#include <boost/asio/io_context.hpp>
#include <boost/asio/post.hpp>
#include <boost/asio/thread_pool.hpp>

#include "protocol/log.hpp"

namespace planar::mqtt {
namespace {

// After a second without input, Paho's receiver sleeps for 100 ms at a time, and requests wait for it.
constexpr Duration warming_interval = 800ms;
// Paho's sender can miss its wake-up and sleep for a second, unless something else is handed to it.
constexpr Duration nudge_delay = 3ms;
// While it elects a leader, NATS spends 4 s on a retained message, drops it, and keeps the connection.
constexpr Duration stalled_after = 3s;
constexpr Duration hung_after = 7s;
constexpr Duration steady_after = 10s;
constexpr std::size_t most_urgent_bytes = std::size_t{32} << 20U;

std::size_t size_of(const Message& message) {
  return message.topic.size() + message.payload.size() +
         (message.correlation ? message.correlation->size() : 0);
}

}  // namespace

Client::Client(boost::asio::io_context& io, BrokerSettings settings, std::optional<Message> will,
               ClientEvents& events)
    : io_(io),
      settings_(std::move(settings)),
      will_(std::move(will)),
      events_(events),
      worker_(std::make_unique<boost::asio::thread_pool>(1)),
      retry_(io, [this] { connect(); }),
      warmer_(io, [this] { keep_warm(); }),
      nudge_(io, [this] {
        if (connected_ && session_->is_sending() && !window_.awaits_pong()) ping();
      }) {
  retry_.set(long_ago);
}

// NOLINTNEXTLINE(bugprone-exception-escape): only where memory has run out, and the program is ending
Client::~Client() {
  release_session();
  worker_->join();
}

void Client::send(Message message) {
  if (message.retained && !connected_) return;
  if (urgent_bytes_ > most_urgent_bytes && !message.retained) {
    overflow_log_.failed("the broker is not taking messages, so results are being dropped", Clock::now());
    return;
  }
  urgent_bytes_ += size_of(message) + sizeof message;
  urgent_.push_back(std::move(message));
  wake();
}

void Client::wake() {
  if (!connected_ || std::exchange(flush_posted_, true)) return;
  boost::asio::post(io_, of_session_.guard([this] { flush(); }));
}

void Client::subscribe(const std::string& filter) {
  if (connected_) session_->subscribe(filter);
}

void Client::subscribe_all(const std::vector<std::string>& filters) {
  if (connected_) session_->subscribe_all(filters);
}

void Client::unsubscribe_all(const std::vector<std::string>& filters) {
  if (connected_) session_->unsubscribe_all(filters);
}

void Client::reconfigure(BrokerSettings settings) {
  settings_ = std::move(settings);
  if (!connected_ || is_listed(url_)) return;
  // From here on, nothing more is to be said to this broker. And a clean disconnect sends no will.
  events_.disconnected();
  if (will_) send(*will_);
  drain([this] {
    next_url_ = 0;
    if (connected_) drop_connection("it is no longer in the configuration");
  });
}

void Client::drain(std::function<void()> done) {
  if (!connected_) {
    done();
    return;
  }
  on_drained_ = std::move(done);
  wake();
}

bool Client::is_listed(const BrokerUrl& url) const {
  return std::ranges::count(settings_.urls, url.text(), &BrokerUrl::text) > 0;
}

void Client::connect() {
  url_ = settings_.urls[next_url_++ % settings_.urls.size()];
  session_ = std::make_unique<Session>(url_, settings_, will_, session_events());
  auto finish = of_session_.guard([this](const Expected<void>& outcome) { finish_connecting(outcome); });
  // The worker destroys the session too, so it outlives this call.
  boost::asio::post(*worker_, [&io = io_, session = session_.get(), finish]() mutable {
    boost::asio::post(io, [finish, outcome = session->connect()]() mutable { finish(outcome); });
  });
}

void Client::finish_connecting(const Expected<void>& outcome) {
  // A reload came during the attempt.
  if (!is_listed(url_)) {
    release_session();
    next_url_ = 0;
    retry_.set(long_ago);
    return;
  }
  if (!outcome) {
    connection_log_.failed(fmt::format("can't connect to the broker at {}: {}", url_.text(), outcome.error()),
                           Clock::now());
    release_session();
    const bool tried_all = ++failures_ % settings_.urls.size() == 0;
    retry_.set_in(tried_all ? backoff_.next() : Duration{});
    if (tried_all) events_.unreachable();
    return;
  }
  const auto news = fmt::format("connected to the broker at {} with MQTT {}", url_.text(),
                                session_->is_v5() ? "5" : "3.1.1");
  if (!connection_log_.recovered(news) && connections_ == 0) log::info("{}", news);
  ++connections_;
  changed_broker_ = std::exchange(last_connected_to_, url_.text()) != url_.text();
  failures_ = 0;
  connected_ = true;
  connected_at_ = Clock::now();
  window_ = FlowWindow(settings_.urls.size() > 1);
  warmer_.set_in(warming_interval);
  events_.connected();
  wake();
}

void Client::drop_connection(std::string_view cause) {
  const auto now = Clock::now();
  connection_log_.failed(fmt::format("lost the broker at {}: {}", url_.text(), cause), now);
  release_session();
  // They would be stale by the next connection, which starts by publishing all that is retained.
  std::erase_if(urgent_, [&](const Message& message) {
    if (message.retained) urgent_bytes_ -= size_of(message) + sizeof message;
    return message.retained;
  });
  if (now - connected_at_ > steady_after) backoff_.reset();
  retry_.set_in(backoff_.next());
  events_.disconnected();
  if (on_drained_) std::exchange(on_drained_, {})();
}

void Client::release_session() {
  connected_ = flush_posted_ = false;
  of_session_.renew();
  if (session_) session_->cancel();
  boost::asio::post(*worker_, [session = std::move(session_)]() mutable { session.reset(); });
}

Session::Events Client::session_events() {
  const auto on_loop = [this](auto handler) {
    return [&io = io_, guarded = of_session_.guard(handler)](auto... arguments) {
      boost::asio::post(
          io, [guarded = guarded, ... arguments = std::move(arguments)]() mutable { guarded(arguments...); });
    };
  };
  return {
      .received = on_loop([this](const Message& message) { events_.received(message); }),
      .lost = on_loop([this](const std::string& cause) { drop_connection(cause); }),
      .has_room = on_loop([this] { flush(); }),
      .pong = on_loop([this] { take_pong(); }),
      .subscription_refused = on_loop([this](const std::string& filter) {
        if (std::exchange(refusal_seen_in_, connections_) == connections_) return;
        subscription_log_.failed(
            fmt::format("the broker refused the subscription to {}; check its ACL", filter), Clock::now());
      }),
  };
}

std::optional<Message> Client::next_message() {
  if (urgent_.empty()) {
    overflow_log_.recovered("the broker is taking messages again");
    return window_.is_full() || on_drained_ ? std::nullopt : events_.next_in_backlog();
  }
  if (window_.is_overfull()) return std::nullopt;
  auto message = std::move(urgent_.front());
  urgent_.pop_front();
  urgent_bytes_ -= size_of(message) + sizeof message;
  return message;
}

void Client::flush() {
  flush_posted_ = false;
  if (!connected_) return;
  // Making a backlog's messages takes time, which the displays must get their share of.
  const auto until = Clock::now() + 1ms;
  while (session_->has_room()) {
    auto message = next_message();
    if (!message) break;
    if (!session_->takes(size_of(*message))) {
      size_log_.failed(fmt::format("messages such as {} are too large for the broker, and are left out; "
                                   "raise its maximum packet size to 128 KiB or more",
                                   message->retained ? "discovery documents" : "results"),
                       Clock::now());
      continue;
    }
    window_.sent(size_of(*message));
    session_->publish(std::move(*message));
    if (window_.wants_ping()) ping();
    const auto now = Clock::now();
    nudge_.set(now + nudge_delay);
    if (now < until) continue;
    wake();
    return;
  }
  if (!on_drained_ || !urgent_.empty() || window_.awaits_pong()) return;
  if (window_.is_empty()) {
    std::exchange(on_drained_, {})();
  } else {
    ping();
  }
}

void Client::ping() {
  window_.pinged(Clock::now());
  session_->ping();
}

void Client::take_pong() {
  const auto now = Clock::now();
  const bool was_stalled = window_.unanswered_for(now) > stalled_after;
  window_.ponged(now);
  if (was_stalled) events_.stalled();
  flush();
}

void Client::keep_warm() {
  if (!connected_) return;
  if (window_.unanswered_for(Clock::now()) > hung_after) {
    drop_connection("it stopped answering");
    return;
  }
  ping();
  warmer_.set_in(warming_interval);
}

}  // namespace planar::mqtt
