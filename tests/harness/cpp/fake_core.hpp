// The core round a FakeFleet, with the events that it gives as words.
#pragma once

#include "driver/fleet/core.hpp"
#include "tests/harness/cpp/fake_fleet.hpp"

namespace planar::testing {

class FakeCore : public driver::CoreObserver {
 public:
  using Source = driver::Source;

  FakeCore() { core.add(*this); }

  void send(Source source, std::string id, std::string_view verb, std::string_view payload) {
    core.submit({.source = source,
                 .id = std::move(id),
                 .parsed = driver::parse_request(std::array{verb}, payload),
                 .on_result = [this, source](std::string_view, const driver::Result& result) {
                   results[source].emplace_back(result.ok() ? "ok" : name_of(result.errors.front().code));
                 }});
  }
  void run_for(Duration duration) {
    for (const auto end = rig.now + duration; rig.now < end;) {
      while (timers.next() <= rig.now) timers.run_due();
      rig.run_until([&] { return timers.next() <= rig.now; }, std::min(timers.next(), end) - rig.now);
    }
  }
  Site& site(const std::string& id) { return rig.sites.at(id + ":23"); }
  // Each as `code: message`, on a line of its own.
  std::string problems() {
    std::string lines;
    for (const auto& [code, message] : core.problems().list())
      lines += fmt::format("{}{}: {}", lines.empty() ? "" : "\n", code, message);
    return lines;
  }

  // Such as `web: VOL 30>7`.
  void noted(const driver::EventPtr& event) override {
    events.push_back(
        fmt::format("{}: {} {}>{}{}", driver::origin_text(name_of(event->origin.source), event->origin.by),
                    event->command, event->from.value_or(""), event->to.value_or(""), event->code));
  }

  FakeFleet rig;
  TimerQueue timers{[this] { return rig.now; }};
  driver::Core core{timers, rig.environment, rig.fleet};
  std::map<Source, std::vector<std::string>> results;
  std::vector<std::string> events;
};

}  // namespace planar::testing
