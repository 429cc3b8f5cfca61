// The history and the report, as rows of JSON that are read from the store a few at a time.
#pragma once

#include <functional>
#include <map>

#include "app/store/database.hpp"
#include "driver/state/settings.hpp"
#include "protocol/support/json_input.hpp"

namespace planar::app {

// Each is a JSON object, as text.
using Rows = std::vector<std::string>;
// Each call is short, and may give no rows. It gives nothing at the end.
using RowSource = std::function<std::optional<Rows>(Database&)>;
// Of a route, or the options of a subcommand.
using Parameters = std::map<std::string, std::string, std::less<>>;

// Takes a duration before `now`, a time with its offset, or a date of the host's time zone. A date gives its
// first moment, or with `end` the first of the next day.
enum class Edge { start, end };
Expected<WallTime> parse_moment(std::string_view name, std::string_view text, Edge edge, WallTime now);

inline constexpr auto history_columns = std::to_array<std::string_view>(
    {"time", "id", "kind", "command", "from", "to", "source", "by", "code", "message"});
// The oldest first. It takes `id`, `since`, `until`, `kind`, `source`, `command`, and `last` for the latest
// few.
Expected<RowSource> history_rows(const Parameters& parameters, WallTime now);

inline constexpr auto report_columns =
    std::to_array<std::string_view>({"id", "name", "area", "address", "model", "serial", "firmware", "mac",
                                     "hours_on", "hours_off", "hours_offline", "hours_unknown", "outages"});
// The store fills in an identity that is not known.
struct ReportSubject {
  std::string id;
  std::string name;
  std::string area;
  std::string address;
  driver::Identity identity;
};
ReportSubject report_subject(const driver::Settings& settings, driver::Identity identity);
// It takes `from` and `to`, and ends now at the latest.
Expected<Period> parse_period(const Parameters& parameters, WallTime now);
RowSource report_rows(std::vector<ReportSubject> subjects, Period period);

// Within the period, and with no overlap. The time between two is unknown.
std::vector<StatusSpan> spans_within(Database& database, const std::string& id, const Period& period);

}  // namespace planar::app
