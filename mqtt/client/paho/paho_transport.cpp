#include "mqtt/client/paho/paho_transport.hpp"

#include <boost/asio/executor_work_guard.hpp>
#include <boost/asio/io_context.hpp>
#include <boost/asio/post.hpp>
#include <boost/asio/thread_pool.hpp>

#include "mqtt/client/paho/dialer.hpp"

namespace planar::mqtt {
namespace {

// The inbox yields to the event loop after this long, so that a flood of messages can't starve the displays.
constexpr Duration longest_turn_of_the_inbox = 1ms;

}  // namespace

// Connects and destroys sessions, both of which block.
struct PahoTransport::Worker {
  Dialer dialer;
  boost::asio::thread_pool thread{1};
};

PahoTransport::PahoTransport(boost::asio::io_context& io) : io_(io), worker_(std::make_unique<Worker>()) {}

// NOLINTNEXTLINE(bugprone-exception-escape): only where memory has run out, and the program is ending
PahoTransport::~PahoTransport() {
  close();
  worker_->thread.join();
}

void PahoTransport::open(const BrokerUrl& url, const BrokerSettings& settings,
                         const std::optional<Message>& will, TransportEvents& events) {
  events_ = &events;
  const std::function<void()> empty = of_session_.guard([this] { empty_inbox(); });
  // NOLINTNEXTLINE(clang-analyzer-cplusplus.NewDeleteLeaks): the session owns the copy of `empty`
  session_ = std::make_unique<Session>(url, settings, [&io = io_, empty] { boost::asio::post(io, empty); });
  auto finish = of_session_.guard([this](const Expected<BrokerLimits>& outcome) {
    events_->opened(outcome);
    empty_inbox();
  });
  // The reference to the session is safe, because the same worker thread destroys it, in a later job.
  boost::asio::post(
      worker_->thread, [&io = io_, &dialer = worker_->dialer, &session = *session_, will, finish] {
        boost::asio::post(
            io, [finish = finish, outcome = dialer.dial(session, will)]() mutable { finish(outcome); });
      });
}

void PahoTransport::close() {
  if (!session_) return;
  of_session_.renew();
  session_->cancel();
  boost::asio::post(worker_->thread, [session = std::move(session_)]() mutable { session.reset(); });
}

bool PahoTransport::has_room_at(int qos) { return session_->has_room_at(qos); }

bool PahoTransport::is_sending() const { return session_->is_sending(); }

std::uint64_t PahoTransport::bytes_received() const { return session_->bytes_received(); }

Time PahoTransport::unread_since() const { return session_->inbox().unread_since(); }

void PahoTransport::publish(Message message, int qos, Ticket ticket) {
  session_->publish(std::move(message), qos, ticket);
}

void PahoTransport::subscribe(const std::vector<std::string>& filters, int qos, Ticket ticket) {
  session_->subscribe(filters, qos, ticket);
}

void PahoTransport::unsubscribe(const std::vector<std::string>& filters, Ticket ticket) {
  session_->unsubscribe(filters, ticket);
}

bool PahoTransport::nudge() { return session_->nudge(); }

void PahoTransport::empty_inbox() {
  for (const auto until = Clock::now() + longest_turn_of_the_inbox; session_;) {
    if (Clock::now() > until) {
      boost::asio::post(io_, of_session_.guard([this] { empty_inbox(); }));
      return;
    }
    auto event = session_->inbox().pop();
    if (!event) return;
    if (auto* message = std::get_if<Message>(&*event)) {
      events_->received(std::move(*message));
    } else if (const auto* answer = std::get_if<Inbox::Answer>(&*event)) {
      events_->answered(answer->ticket, answer->codes);
    } else if (const auto* shed = std::get_if<Inbox::Shed>(&*event)) {
      events_->shed(shed->message);
    } else if (const auto* lost = std::get_if<Inbox::Lost>(&*event)) {
      events_->lost(lost->cause, lost->reason_code);
    } else {
      events_->has_room();
    }
  }
}

}  // namespace planar::mqtt
