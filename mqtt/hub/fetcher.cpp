#include "mqtt/hub/fetcher.hpp"

#include <algorithm>
#include <ranges>

namespace planar::mqtt {
namespace {

constexpr std::array<Duration, Fetch::most_tries - 1> pauses_between_tries{10ms, 1s, 4s, 10s, 15s};
constexpr Duration between_checks = 30s;

}  // namespace

struct Fetcher::Job : std::enable_shared_from_this<Job> {
  Job(Fetcher& owner, Fetch wanted) : fetcher(owner), fetch(std::move(wanted)) {}
  Job(const Job&) = delete;
  ~Job() { fetcher.forget(*this); }

  Fetcher& fetcher;
  std::optional<Fetch> fetch;  // empty once it is answered
  std::optional<std::string> payload;
  std::size_t missing = 0;  // of its topics
  int misses = 0;
  bool is_in_round = false;
};

Fetcher::Handle Fetcher::fetch(Fetch fetch) {
  auto job = std::make_shared<Job>(*this, std::move(fetch));
  ++unanswered_;
  for (const auto& filter : job->fetch->filters) {
    if (has_wildcard(filter)) continue;
    awaited_.emplace(filter, job.get());
    ++job->missing;
  }
  queues_.at(static_cast<std::size_t>(job->fetch->priority)).push_back(job);
  reader_.sequence().poke();
  return job;
}

void Fetcher::connected() {
  for (auto& [when, job] : std::exchange(retries_, {})) retries_.emplace(long_ago, std::move(job));
  reader_.sequence().start(run());
}

void Fetcher::disconnected() {
  reader_.disconnected();
  put_round_back();
}

// The first round is made even if it is empty, and so are some on a broker that replays nothing, since the
// bookmark shows whether it does.
Task<> Fetcher::run() {
  auto& sequence = reader_.sequence();
  const auto has_work = [this] { return !std::ranges::all_of(queues_, &Queue::empty); };
  for (auto check_at = long_ago;;) {
    const auto next_retry = queue_those_due();
    fill_round();
    if (in_round_.empty() && sequence.now() < check_at) {
      co_await sequence.until(has_work, std::min(next_retry, check_at));
      continue;
    }
    end_round(co_await reader_.read(round_));
    check_at = reader_.gets_replays() ? never : sequence.now() + between_checks;
  }
}

// Returns when the next one is due.
Time Fetcher::queue_those_due() {
  while (!retries_.empty() && retries_.begin()->first <= reader_.sequence().now()) {
    const auto job = retries_.extract(retries_.begin()).mapped().lock();
    if (job && job->fetch) queues_.at(static_cast<std::size_t>(job->fetch->priority)).push_back(job);
  }
  return retries_.empty() ? never : retries_.begin()->first;
}

void Fetcher::fill_round() {
  round_ = {.on_slow = [this] { note_slow_round(); }};
  std::size_t bytes = 0;
  for (auto& queue : queues_) {
    for (; !queue.empty(); queue.pop_front()) {
      const auto job = queue.front().lock();
      if (!job || !job->fetch) continue;
      const auto& fetch = *job->fetch;
      const bool fits = round_.filters.size() + fetch.filters.size() <= reader_.most_topics() &&
                        bytes + fetch.expected_bytes <= reader_.most_bytes();
      if (!fits && !in_round_.empty()) break;
      bytes += fetch.expected_bytes;
      round_.filters.insert(round_.filters.end(), fetch.filters.begin(), fetch.filters.end());
      round_.is_urgent = round_.is_urgent || fetch.priority != Fetch::Priority::background;
      job->is_in_round = true;
      in_round_.push_back(job);
    }
  }
}

void Fetcher::take(const Message& message) {
  if (!reader_.take(message) || message.payload.empty()) return;
  std::vector<std::weak_ptr<Job>> complete;
  const auto [first, last] = awaited_.equal_range(message.topic);
  for (auto* job : std::ranges::subrange(first, last) | std::views::values) {
    const auto& filters = job->fetch->filters;
    if (message.topic == filters.front()) job->payload = message.payload;
    // Only the end of the round shows that a wildcard has brought all that it will.
    const bool may_get_more = job->is_in_round && std::ranges::any_of(filters, has_wildcard);
    if (--job->missing == 0 && !may_get_more) complete.push_back(job->weak_from_this());
  }
  awaited_.erase(first, last);
  for (const auto& job : complete) answer(job.lock(), Fetched::Outcome::absent);
}

void Fetcher::note_slow_round() {
  for (const auto& entry : in_round_) {
    const auto job = entry.lock();
    if (!job || !job->fetch) continue;
    if (job->fetch->patience == Fetch::Patience::little) {
      answer(job, Fetched::Outcome::unknown);
    } else if (job->fetch->on_delay) {
      job->fetch->on_delay(Fetch::Delay::slow_broker);
    }
  }
}

void Fetcher::end_round(ReplayReader::Ending ending) {
  if (ending == ReplayReader::Ending::too_wide) put_round_back();
  const auto was_refused = [this](const std::string& filter) { return reader_.was_refused(filter); };
  for (const auto& entry : std::exchange(in_round_, {})) {
    const auto job = entry.lock();
    if (job && job->fetch)
      end_try(job, ending == ReplayReader::Ending::complete &&
                       std::ranges::none_of(job->fetch->filters, was_refused));
  }
}

void Fetcher::put_round_back() {
  for (; !in_round_.empty(); in_round_.pop_back()) {
    const auto job = in_round_.back().lock();
    if (!job || !job->fetch) continue;
    job->is_in_round = false;
    queues_.at(static_cast<std::size_t>(job->fetch->priority)).push_front(job);
  }
}

void Fetcher::end_try(const Handle& job, bool is_complete) {
  const auto& fetch = *job->fetch;
  job->is_in_round = false;
  if (is_complete) ++job->misses;
  const bool has_all = job->payload && job->missing == 0;
  if (has_all || (is_complete ? job->misses >= std::min(fetch.tries(), Fetch::most_tries)
                              : fetch.patience != Fetch::Patience::endless)) {
    answer(job, is_complete ? Fetched::Outcome::absent : Fetched::Outcome::unknown);
    return;
  }
  const auto pause =
      is_complete ? pauses_between_tries.at(static_cast<std::size_t>(job->misses - 1)) : between_checks;
  retries_.emplace(reader_.sequence().now() + pause, job);
  if (fetch.on_delay) fetch.on_delay(Fetch::Delay::another_try);
}

void Fetcher::answer(const Handle& job, Fetched::Outcome unless_found) {
  if (!job || !job->fetch) return;
  const auto done = std::move(job->fetch->done);
  const auto payload = std::exchange(job->payload, std::nullopt);
  forget(*job);
  done(payload ? Fetched{Fetched::Outcome::found, *payload} : Fetched{unless_found});
}

void Fetcher::forget(Job& job) {
  if (!job.fetch) return;
  for (const auto& filter : job.fetch->filters) {
    auto [entry, last] = awaited_.equal_range(filter);
    while (entry != last) entry = entry->second == &job ? awaited_.erase(entry) : std::next(entry);
  }
  job.fetch.reset();
  --unanswered_;
}

}  // namespace planar::mqtt
