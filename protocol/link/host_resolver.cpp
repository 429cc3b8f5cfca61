#include "protocol/link/host_resolver.hpp"

#include <deque>
#include <mutex>
#include <thread>
#include <utility>

#include <boost/asio/io_context.hpp>
#include <boost/asio/post.hpp>
#include <netdb.h>

namespace planar::protocol {
namespace {

constexpr int most_lookup_threads = 32;

struct LookupQueue {
  std::mutex mutex;
  boost::asio::io_context* io = nullptr;                       // null once the io_context has shut down
  std::deque<std::function<std::function<void()>()>> lookups;  // each returns what to run on `io`
  int threads = 0;

  void work() {
    std::unique_lock lock(mutex);
    while (io && !lookups.empty()) {
      const auto lookup = std::move(lookups.front());
      lookups.pop_front();
      lock.unlock();
      auto report = lookup();
      lock.lock();
      if (io) boost::asio::post(*io, std::move(report));
    }
    --threads;
  }
};

// This is an Asio service so that it is told when the io_context is destroyed. The threads are detached,
// since getaddrinfo() can't be interrupted.
class LookupService : public boost::asio::io_context::service {
 public:
  static inline boost::asio::io_context::id id;

  explicit LookupService(boost::asio::io_context& io) : service(io) { queue_->io = &io; }

  void add(std::function<std::function<void()>()> lookup) {
    const std::scoped_lock lock(queue_->mutex);
    queue_->lookups.push_back(std::move(lookup));
    if (queue_->threads == most_lookup_threads) return;
    ++queue_->threads;
    std::thread([queue = queue_] { queue->work(); }).detach();
  }

 private:
  void shutdown() override {
    const std::scoped_lock lock(queue_->mutex);
    queue_->io = nullptr;
  }

  std::shared_ptr<LookupQueue> queue_ = std::make_shared<LookupQueue>();
};

}  // namespace

void resolve_host(boost::asio::io_context& io, HostLookup lookup, std::string host,
                  std::function<void(Expected<std::vector<std::string>>)> done) {
  boost::asio::use_service<LookupService>(io).add([lookup = std::move(lookup), host = std::move(host),
                                                   done = std::move(done)]() -> std::function<void()> {
    return [done, hosts = lookup(host)] { done(hosts); };
  });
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
