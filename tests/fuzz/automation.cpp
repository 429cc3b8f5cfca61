#include "app/config/site_reader.hpp"
#include "app/files/yaml_document.hpp"
#include "driver/automation/agenda_json.hpp"
#include "driver/automation/directives.hpp"
#include "driver/automation/ledger_json.hpp"
#include "driver/state/calendar.hpp"
#include "tests/fuzz/targets.hpp"

namespace planar::testing {
namespace {

driver::AgendaPtr agenda_in(const std::string& yaml) {
  return app::read_site({*app::parse_yaml(yaml, "saved.yaml")}, {}).agenda;
}

std::string text_of_agenda(const driver::Agenda& agenda) {
  protocol::Json json{{"scenes", protocol::Json::object()}, {"schedules", protocol::Json::object()}};
  for (const auto& scene : agenda.scenes) json["scenes"][scene->id] = scene_json(*scene);
  for (const auto& schedule : agenda.schedules) json["schedules"][schedule.id] = schedule_json(schedule);
  return protocol::to_text(json);
}

bool is_plain_ascii(std::string_view text) {
  return std::ranges::all_of(text, [](char c) { return c >= ' ' && c <= '~' && c != '$' && c != '\\'; });
}

void check_times(const driver::Schedule& schedule) {
  const auto zone = schedule.timezone.empty() ? "America/Santiago" : schedule.timezone;
  const auto now = driver::parse_timestamp("2027-09-04T12:00:00Z").value();
  const auto next = next_occurrence(schedule, zone, now);
  if (!next) return;
  require(next->at > now && next->until.value_or(WallTime::max()) > next->at, "the next time is to come");
  require(latest_occurrences(schedule, zone, now, next->at - 1s).empty(), "no time comes before the next");
  require(!latest_occurrences(schedule, zone, now, next->at).empty(), "the next time runs");
}

}  // namespace

void fuzz_agenda(std::string_view input) {
  if (!is_utf8(input)) return;
  driver::AgendaPtr agenda;
  try {
    agenda = agenda_in(std::string(input));
  } catch (const app::UsageError& error) {
    require(std::string_view(error.what()).starts_with("saved.yaml"), "an error names the file");
    return;
  }
  std::ranges::for_each(agenda->schedules, check_times);
  if (const auto text = text_of_agenda(*agenda); is_plain_ascii(text))
    require(text_of_agenda(*agenda_in(text)) == text, "what `check` prints means the same");
}

void fuzz_directives(std::string_view input) {
  static const auto agenda = agenda_in("scenes: {day: {POW: ON}, all-hands: {VOL: 1}, 2h: {VOL: 2}}");
  if (const auto order = driver::parse_override(input, *agenda)) {
    require(!order->duration || (order->scene && order->duration >= 1s), "only an override has a duration");
  } else {
    require(is_printable(order.error()), "an error is one line of text");
  }
  if (const auto time = driver::parse_time_of_day(input))
    require(*time < 24h && driver::parse_time_of_day(driver::time_of_day_text(*time)) == time,
            "a time reads back");
}

void fuzz_ledger(std::string_view input) {
  if (const auto mark = driver::parse_mark(input))
    require(driver::parse_mark(mark_text(*mark)) == *mark, "a mark reads back");
  const auto contents = driver::parse_ledger(input);
  if (!contents) return;
  const auto text = ledger_text(*contents);
  require(text.empty() || ledger_text(driver::parse_ledger(text).value()) == text, "a ledger reads back");
  const auto now = driver::parse_timestamp("2027-09-04T12:00:00Z").value();
  driver::Ledger ledger;
  ledger.recall(*contents, now);
  ledger.take_lapsed_debts(now);
  ledger.set_paused(false, now);
  ledger.set_override(std::nullopt, now);
  ledger.take_lapsed_debts(now);
  require(ledger.next_lapse().value_or(WallTime::max()) > now, "no debt outlives its end");
}

}  // namespace planar::testing
