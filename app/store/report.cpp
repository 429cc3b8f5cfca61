#include <algorithm>
#include <cmath>

#include "app/store/rows.hpp"

namespace planar::app {
namespace {

using driver::Status;
using protocol::Json;

constexpr Duration usual_period = std::chrono::days{30};
constexpr std::size_t displays_in_a_step = 20;
// Just after a start, a silent display counts as offline until it is recalled that it was off.
constexpr Duration longest_recall = 1min;

double hours_in(Duration duration) {
  constexpr double parts = 10'000;
  return std::round(std::chrono::duration<double, std::ratio<3600>>(duration).count() * parts) / parts;
}

Json report_row(Database& database, ReportSubject subject, const Period& period) {
  if (subject.identity.serial.empty()) {
    if (const auto units = database.units(subject.id); !units.empty())
      subject.identity = units.front().identity;
  }
  Duration on{};
  Duration off{};
  Duration offline{};
  int outages = 0;
  bool was_offline = false;  // an outage that outlasts a restart is still one
  for (const auto& [status, began, ended] : spans_within(database, subject.id, period)) {
    (is_powered(status) ? on : status == Status::offline ? offline : off) += ended - began;
    if (status == Status::offline && !was_offline) ++outages;
    was_offline = status == Status::offline;
  }
  using protocol::text_or_null;
  return {{"id", subject.id},
          {"name", subject.name},
          {"area", text_or_null(subject.area)},
          {"address", subject.address},
          {"model", text_or_null(subject.identity.model)},
          {"serial", text_or_null(subject.identity.serial)},
          {"firmware", text_or_null(subject.identity.firmware)},
          {"mac", text_or_null(subject.identity.mac)},
          {"hours_on", hours_in(on)},
          {"hours_off", hours_in(off)},
          {"hours_offline", hours_in(offline)},
          {"hours_unknown", hours_in(period.to - period.from - on - off - offline)},
          {"outages", outages}};
}

}  // namespace

ReportSubject report_subject(const driver::Settings& settings, driver::Identity identity) {
  return {settings.id, settings.name, settings.area, settings.address.text(), std::move(identity)};
}

Expected<Period> parse_period(const Parameters& parameters, WallTime now) {
  const auto moment = [&](std::string_view name, Edge edge, WallTime otherwise) {
    const auto given = parameters.find(name);
    return given == parameters.end() ? otherwise : parse_moment(name, given->second, edge, now);
  };
  const auto to = moment("to", Edge::end, now).map([&](WallTime time) { return std::min(time, now); });
  const auto from = to ? moment("from", Edge::start, *to - usual_period) : to;
  if (!from) return tl::unexpected(from.error());
  if (*from > *to) return fail("from must be before to, and not in the future");
  return Period{*from, *to};
}

RowSource report_rows(std::vector<ReportSubject> subjects, Period period) {
  return [subjects = std::move(subjects), period,
          next = std::size_t{0}](Database& database) mutable -> std::optional<Rows> {
    if (next == subjects.size()) return std::nullopt;
    Rows rows;
    while (next < subjects.size() && rows.size() < displays_in_a_step)
      rows.push_back(protocol::to_text(report_row(database, std::move(subjects[next++]), period)));
    return rows;
  };
}

// A clock that was set back makes spans overlap, and the earlier one counts.
std::vector<StatusSpan> spans_within(Database& database, const std::string& id, const Period& period) {
  std::vector<StatusSpan> spans;
  for (auto span : database.spans(id, period)) {
    span.began = std::max(span.began, spans.empty() ? period.from : spans.back().ended);
    span.ended = std::min(span.ended, period.to);
    if (span.began >= span.ended) continue;
    auto* last = !spans.empty() && spans.back().ended == span.began ? &spans.back() : nullptr;
    if (last && last->status == Status::offline && span.status == Status::asleep &&
        last->ended - last->began < longest_recall)
      last->status = Status::asleep;
    if (last && last->status == span.status) {
      last->ended = span.ended;
    } else {
      spans.push_back(span);
    }
  }
  return spans;
}

}  // namespace planar::app
