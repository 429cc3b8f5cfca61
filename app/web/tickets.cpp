#include "app/web/tickets.hpp"

#include <algorithm>
#include <cctype>
#include <charconv>

#include "app/web/access.hpp"
#include "protocol/support/json_input.hpp"
#include "protocol/support/text.hpp"

namespace planar::app {
namespace {

constexpr std::size_t bytes_in_an_event = std::size_t{64} * 1024;
constexpr Duration between_sweeps = 10s;

bool is_token(std::string_view word) {
  return !word.empty() && word.size() <= 64 &&
         std::ranges::all_of(word, [](unsigned char c) { return std::isalnum(c) != 0; });
}

}  // namespace

std::optional<Ticket> Ticket::parse(std::string_view header) {
  const auto words = text::split(header, ' ');
  if (words.size() < 3 || !std::ranges::all_of(words, is_token)) return std::nullopt;
  constexpr std::uint64_t a_century = 3'155'760'000'000;
  std::uint64_t milliseconds = 0;
  const auto* const end = words[1].end();
  const auto parsed = std::from_chars(words[1].begin(), end, milliseconds);
  if (parsed.ec != std::errc{} || parsed.ptr != end || milliseconds > a_century) return std::nullopt;
  return Ticket{std::string(words[0]),
                std::chrono::milliseconds(milliseconds),
                std::string(words[2]),
                {words.begin() + 3, words.end()}};
}

std::optional<HttpResponse> Tickets::open(const Ticket& ticket, std::size_t count) {
  // A browser or a proxy may send a request again by itself.
  if (tickets_.contains(ticket.id)) return accepted();
  // Not 408, which makes browsers try again.
  if (ticket.run != run_)
    return error_response(410, "the gateway has restarted since, so nothing was changed");
  if (std::chrono::abs(timers_.now() - start_ - ticket.made) > longest_way)
    return error_response(410, "it took over 5 s to reach the gateway, so nothing was changed");
  if (!std::ranges::all_of(ticket.after, [&](const std::string& id) { return tickets_.contains(id); }))
    return error_response(409, "an earlier request has not arrived, so nothing was changed");
  if (tickets_.size() == most_tickets)
    return error_response(503, "too many requests have come; try again later");
  tickets_[ticket.id] = {count, timers_.now()};
  forget_.set_within(between_sweeps);
  return std::nullopt;
}

void Tickets::add_result(const std::string& id, std::string json, std::size_t count) {
  auto& entry = tickets_.at(id);
  entry = {entry.awaited - count, timers_.now()};
  bytes_kept_ += json.size();
  results_.push_back({timers_.now(), std::move(json)});
  while (bytes_kept_ > most_bytes_kept) drop_oldest_result();
  on_result_();
}

std::string Tickets::results_from(std::uint64_t& next) const {
  std::string list;
  for (next = std::max(next, results_dropped_);
       next - results_dropped_ < results_.size() && list.size() < bytes_in_an_event; ++next)
    list.append(list.empty() ? "[" : ",").append(results_[next - results_dropped_].json);
  return list.empty() ? list : list + ']';
}

std::string Tickets::clock_json() const {
  auto open = protocol::Json::array();
  for (const auto& [id, entry] : tickets_) {
    if (entry.awaited > 0) open.push_back(id);
  }
  return protocol::to_text(
      {{"run", run_}, {"time", (timers_.now() - start_) / 1ms}, {"open", std::move(open)}});
}

void Tickets::drop_oldest_result() {
  bytes_kept_ -= results_.front().json.size();
  results_.pop_front();
  ++results_dropped_;
}

void Tickets::forget_the_old() {
  const auto oldest = timers_.now() - results_are_kept;
  while (!results_.empty() && results_.front().time <= oldest) drop_oldest_result();
  std::erase_if(tickets_, [&](const auto& each) {
    return each.second.awaited == 0 && each.second.last_news <= oldest;
  });
  if (!tickets_.empty()) forget_.set_in(between_sweeps);
}

}  // namespace planar::app
