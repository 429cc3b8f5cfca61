#include "driver/automation/ledger_json.hpp"

#include <nlohmann/json.hpp>

#include "protocol/support/json_input.hpp"

namespace planar::driver {
namespace {

using protocol::Json;

constexpr auto saved_power_names = std::to_array<std::string_view>({"read", "assumed_off", "in_doubt"});

void put_time(Json& json, const char* key, std::optional<WallTime> time) {
  if (time) json[key] = std::max<std::int64_t>(time->time_since_epoch() / 1ms, 0);
}

// Half the range leaves room for the sums that are made of these.
std::optional<WallTime> time_at(const Json& json, const char* key) {
  if (!json.contains(key)) return std::nullopt;
  const auto& number = json.at(key).get_ref<const Json::number_unsigned_t&>();
  return WallTime{
      static_cast<std::int64_t>(std::min<std::uint64_t>(number, WallTime::duration::max() / 2ms - 1)) * 1ms};
}

Json debt_json(const Debt& debt) {
  Json json{{"command", debt.code}, {"schedule", debt.schedule}, {"scene", debt.scene}};
  put_time(json, "since", debt.since);
  put_time(json, "until", debt.until);
  put_time(json, "lapses", debt.lapses);
  if (debt.ignores_pause) json["ignores_pause"] = true;
  return json;
}

Debt debt_in(const Json& json) {
  return {.code = json.at("command"),
          .schedule = json.at("schedule"),
          .scene = json.at("scene"),
          .since = time_at(json, "since").value_or(WallTime{}),
          .until = time_at(json, "until"),
          .lapses = time_at(json, "lapses"),
          .ignores_pause = json.value("ignores_pause", false)};
}

SavedValues saved_in(const Json& json) {
  const auto* const power = std::ranges::find(saved_power_names, json.at("power").get<std::string>());
  return {.scene = json.at("scene"),
          .place = json.at("place"),
          .unit = json.at("unit"),
          .values = json.at("values"),
          .power = power == saved_power_names.end()
                       ? SavedValues::Power::in_doubt
                       : static_cast<SavedValues::Power>(power - saved_power_names.begin())};
}

LedgerContents ledger_in(const Json& json) {
  LedgerContents ledger{.schedules = json.value("schedules", std::vector<std::string>{}),
                        .is_paused = json.value("paused", false),
                        .held_up_since = time_at(json, "held_up_since")};
  for (const auto& debt : json.value("owed", Json::array())) ledger.debts.push_back(debt_in(debt));
  if (const auto found = json.find("override"); found != json.end())
    ledger.override = {found->at("scene"), time_at(*found, "ends")};
  if (const auto found = json.find("saved"); found != json.end()) ledger.saved = saved_in(*found);
  if (const auto found = json.find("baseline"); found != json.end()) {
    ledger.baseline_unit = found->at("unit");
    ledger.baseline = found->at("values");
  }
  return ledger;
}

TimetableMark mark_in(const Json& json) { return {time_at(json, "reached"), json.at("times")}; }

template <typename Value>
Expected<Value> parse_with(Value (*read)(const Json&), std::string_view text) {
  const auto json = protocol::parse_json(text);
  if (!json) return tl::unexpected(json.error());
  try {
    return read(*json);
  } catch (const Json::exception& error) {
    return planar::fail("{}", error.what());
  }
}

}  // namespace

std::string ledger_text(const LedgerContents& ledger) {
  auto json = Json::object();
  if (!ledger.schedules.empty()) json["schedules"] = ledger.schedules;
  for (const auto& debt : ledger.debts) json["owed"].push_back(debt_json(debt));
  if (ledger.is_paused) json["paused"] = true;
  put_time(json, "held_up_since", ledger.held_up_since);
  if (ledger.override) {
    json["override"]["scene"] = ledger.override->scene;
    put_time(json["override"], "ends", ledger.override->ends_at);
  }
  if (const auto& [scene, place, unit, values, power] = ledger.saved; !values.empty()) {
    json["saved"] = {{"scene", scene},
                     {"place", place},
                     {"unit", unit},
                     {"values", values},
                     {"power", saved_power_names.at(static_cast<std::size_t>(power))}};
  }
  if (!ledger.baseline.empty())
    json["baseline"] = {{"unit", ledger.baseline_unit}, {"values", ledger.baseline}};
  return json.empty() ? "" : protocol::to_text(json);
}

std::string mark_text(const TimetableMark& mark) {
  Json json{{"times", mark.known_times}};
  put_time(json, "reached", mark.reached);
  return protocol::to_text(json);
}

Expected<LedgerContents> parse_ledger(std::string_view text) { return parse_with(ledger_in, text); }

Expected<TimetableMark> parse_mark(std::string_view text) { return parse_with(mark_in, text); }

}  // namespace planar::driver
