#include "tests/soak/event_check.hpp"

namespace planar::testing {
namespace {

std::string text_of_value(const Json& value) {
  return value.is_string() ? value.get<std::string>() : value.dump();
}

void complain(int& count, std::string_view what, const Json& event) {
  if (++count <= 10) std::cerr << what << ": " << event << '\n';
}

void check_source(const Json& event, const Truth& truth, std::size_t earliest,
                  const std::map<int, Writes>& requests, EventFindings& findings) {
  const auto value = text_of_value(event["to"]);
  const bool may_be_by_hand = std::ranges::any_of(
      truth.by_hand, [&](std::size_t place) { return place >= earliest && truth.held[place] == value; });
  if (event["source"] == "display") {
    if (!may_be_by_hand) complain(findings.wrong_sources, "a request did this", event);
    return;
  }
  const auto request = requests.find(std::stoi(event.value("by", "0")));
  const auto writes = event["source"] == "mqtt" && request != requests.end() ? request->second : Writes{};
  if (const auto write = writes.find(event["command"]);
      write != writes.end() && write->second.value_or(value) == value)
    return;
  if (may_be_by_hand && (writes.contains("RCU") || writes.contains("MIN"))) {
    ++findings.put_down_to_an_effect;
  } else {
    complain(findings.wrong_sources, "that request did not do this", event);
  }
}

void check_setting(const std::vector<Json>& events, const std::string& command, const Truth& truth,
                   const std::map<int, Writes>& requests, EventFindings& findings) {
  std::size_t place = 0;
  const Json* last = nullptr;
  for (const auto& event : events) {
    // A new unit's first readings are no events.
    if (event["kind"] == "replaced" && command != "POW") last = nullptr;
    if (event["kind"] != "change" || event["command"] != command) continue;
    ++findings.checked;
    if (last && (*last)["to"] != event["from"])
      complain(findings.missing, "the event before this is missing", event);
    last = &event;
    const auto rest = std::span(truth.held).subspan(place);
    const auto found = std::ranges::find(rest, text_of_value(event["to"]));
    if (found == rest.end()) {
      complain(findings.wrong, "the display did not hold this then", event);
      continue;
    }
    place += static_cast<std::size_t>(found - rest.begin());
    check_source(event, truth, place, requests, findings);
  }
  if (last && text_of_value((*last)["to"]) != truth.held.back())
    complain(findings.missing, "the event after this is missing", *last);
}

}  // namespace

void check_events(const std::vector<Json>& events, const std::map<std::string, Truth>& settings,
                  const std::map<int, Writes>& requests, EventFindings& findings) {
  for (const auto& [command, truth] : settings) check_setting(events, command, truth, requests, findings);
}

}  // namespace planar::testing
