#include <algorithm>

#include "app/store/rows.hpp"
#include "driver/fleet/event_json.hpp"
#include "protocol/support/text.hpp"

namespace planar::app {
namespace {

constexpr int events_in_a_step = 1000;
constexpr int most_last_events = 5000;

struct HistoryFilter {
  std::string id;
  std::string kind;
  std::string source;
  std::string command;
  WallTime since = WallTime::min();
  WallTime until = WallTime::max();
  std::size_t last = 0;

  bool admits(const driver::Event& event) const {
    return event.time >= since && event.time < until && (kind.empty() || kind == name_of(event.kind)) &&
           (source.empty() || source == name_of(event.origin.source)) &&
           (command.empty() || command == event.command);
  }
};

Expected<void> check_word(std::string_view name, const std::string& word, const auto& words) {
  if (word.empty() || std::ranges::count(words, word) > 0) return {};
  return fail("{} must be one of {}, not {}", name, text::join({words.begin(), words.end()}),
              text::quoted(word));
}

Expected<HistoryFilter> parse_filter(const Parameters& parameters, WallTime now) {
  const auto given = [&](std::string_view name) {
    const auto found = parameters.find(name);
    return found == parameters.end() ? "" : found->second;
  };
  HistoryFilter filter{given("id"), given("kind"), given("source"), text::upper(given("command"))};
  for (const auto& [name, edge, time] :
       {std::tuple{"since", Edge::start, &filter.since}, {"until", Edge::end, &filter.until}}) {
    if (given(name).empty()) continue;
    const auto moment = parse_moment(name, given(name), edge, now);
    if (!moment) return tl::unexpected(moment.error());
    *time = *moment;
  }
  if (filter.since > filter.until) return fail("since must be before until");
  if (const auto last = given("last"); !last.empty()) {
    const auto count = text::whole_number(last).value_or(0);
    if (count < 1 || count > most_last_events) return fail("last must be from 1 to {}", most_last_events);
    filter.last = static_cast<std::size_t>(count);
  }
  return check_word("kind", filter.kind, driver::Event::kind_names)
      .and_then([&] { return check_word("source", filter.source, driver::source_names); })
      .map([&] { return filter; });
}

// It filters what it has read, so that a step is short however few events match.
class HistoryReader {
 public:
  explicit HistoryReader(HistoryFilter filter)
      : filter_(std::move(filter)),
        direction_(filter_.last > 0 ? Direction::backwards : Direction::forwards),
        cursor_{(filter_.last > 0 ? filter_.until : filter_.since).time_since_epoch() / 1ms,
                filter_.last > 0 ? std::numeric_limits<std::int64_t>::max() : 0} {}

  std::optional<Rows> operator()(Database& database) {
    if (has_ended_) return std::nullopt;
    const auto events = database.events(filter_.id, cursor_, direction_, events_in_a_step);
    const bool forwards = direction_ == Direction::forwards;
    has_ended_ = std::ssize(events) < events_in_a_step ||
                 (forwards ? events.back().time >= filter_.until : events.back().time < filter_.since);
    for (const auto& event : events) {
      if (filter_.admits(event) && (forwards || rows_.size() < filter_.last))
        rows_.push_back(event_json(event));
    }
    if (forwards) return std::exchange(rows_, {});
    has_ended_ = has_ended_ || rows_.size() == filter_.last;
    if (!has_ended_) return Rows{};
    std::ranges::reverse(rows_);
    return std::move(rows_);
  }

 private:
  HistoryFilter filter_;
  Direction direction_;
  EventCursor cursor_;
  Rows rows_;
  bool has_ended_ = false;
};

}  // namespace

Expected<RowSource> history_rows(const Parameters& parameters, WallTime now) {
  return parse_filter(parameters, now).map([](HistoryFilter filter) {
    return RowSource{HistoryReader(std::move(filter))};
  });
}

}  // namespace planar::app
