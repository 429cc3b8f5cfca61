#include "protocol/link/host_resolver.hpp"

#include <mutex>
#include <optional>
#include <utility>

#include <boost/asio/io_context.hpp>
#include <boost/asio/post.hpp>
#include <netdb.h>

#include "protocol/support/alarm.hpp"
#include "protocol/support/small_thread.hpp"

namespace planar::protocol {
namespace {

// Under a cap on memory, the threads' stacks must not take what the rest of the program needs.
constexpr std::size_t memory_left_by_lookups = std::size_t{24} << 20U;
constexpr std::size_t memory_left_by_failed_names = std::size_t{32} << 20U;

// The way back to the event loop, for threads that may outlast it.
class LoopAccess {
 public:
  explicit LoopAccess(boost::asio::io_context& io) : io_(&io) {}

  void post(std::function<void()> action) {
    const std::scoped_lock lock(mutex_);
    if (io_) boost::asio::post(*io_, std::move(action));
  }

  void close() {
    const std::scoped_lock lock(mutex_);
    io_ = nullptr;
  }

 private:
  std::mutex mutex_;
  boost::asio::io_context* io_;
};

// This is an Asio service so that it is told when the io_context is destroyed.
class LookupService : public boost::asio::io_context::service {
 public:
  static inline boost::asio::io_context::id id;

  explicit LookupService(boost::asio::io_context& io)
      : service(io),
        loop_(std::make_shared<LoopAccess>(io)),
        alarm_(std::in_place, io, [this] { advance(); }) {}

  void add(const std::shared_ptr<Lookup>& lookup) {
    queue_.add(lookup);
    advance();
  }

 private:
  using Hosts = Expected<std::vector<std::string>>;

  void advance() {
    alarm_->set(queue_.advance(Clock::now(),
                               [this](auto ticket, const auto& lookup) { return start(ticket, lookup); }));
  }

  bool start(LookupQueue::Ticket ticket, const std::shared_ptr<Lookup>& lookup) {
    const auto memory_to_leave =
        lookup->failed_last_time ? memory_left_by_failed_names : memory_left_by_lookups;
    if (queue_.is_any_running() && !has_memory_to_spare(memory_to_leave)) return false;
    const auto report = [this, loop = loop_, ticket, asker = std::weak_ptr(lookup)](Hosts hosts) {
      loop->post([this, ticket, asker, hosts = std::move(hosts)] { finish(ticket, asker.lock(), hosts); });
    };
    if (start_small_thread([report, find = lookup->find, host = lookup->host] { report(find(host)); }))
      return true;
    if (queue_.is_any_running()) return false;
    report(fail("the system has no thread to spare"));
    return true;
  }

  void finish(LookupQueue::Ticket ticket, const std::shared_ptr<Lookup>& lookup, const Hosts& hosts) {
    queue_.ended(ticket);
    advance();
    if (lookup) lookup->done(hosts);
  }

  void shutdown() override {
    loop_->close();
    alarm_.reset();
  }

  std::shared_ptr<LoopAccess> loop_;
  LookupQueue queue_;
  std::optional<Alarm> alarm_;
};

}  // namespace

std::shared_ptr<Lookup> resolve_host(boost::asio::io_context& io, Lookup lookup) {
  auto pending = std::make_shared<Lookup>(std::move(lookup));
  boost::asio::use_service<LookupService>(io).add(pending);
  return pending;
}

Expected<std::vector<std::string>> system_lookup(const std::string& host) {
  addrinfo hints{};
  hints.ai_socktype = SOCK_STREAM;
  addrinfo* first = nullptr;
  if (const int error = ::getaddrinfo(host.c_str(), nullptr, &hints, &first); error != 0) {
    return fail("{}", ::gai_strerror(error));
  }
  const std::unique_ptr<addrinfo, void (*)(addrinfo*)> owner(first, ::freeaddrinfo);
  std::vector<std::string> hosts;
  for (const auto* entry = first; entry; entry = entry->ai_next) {
    std::array<char, NI_MAXHOST> text{};
    if (::getnameinfo(entry->ai_addr, entry->ai_addrlen, text.data(), text.size(), nullptr, 0,
                      NI_NUMERICHOST) == 0) {
      hosts.emplace_back(text.data());
    }
  }
  return hosts;
}

}  // namespace planar::protocol
