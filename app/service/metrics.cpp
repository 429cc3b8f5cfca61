#include "app/service/metrics.hpp"

#include <algorithm>

#include <fmt/format.h>

namespace planar::app {

std::string metrics_text(driver::Core& core, const std::optional<BrokerState>& broker) {
  const auto& fleet = core.fleet();
  const auto& statistics = core.environment().statistics;
  std::string text;
  const auto describe = [&](std::string_view name, std::string_view type, std::string_view help) {
    text += fmt::format("# HELP planar2mqtt_{0} {2}\n# TYPE planar2mqtt_{0} {1}\n", name, type, help);
  };
  const auto sample = [&](std::string_view series, auto value) {
    text += fmt::format("planar2mqtt_{} {}\n", series, value);
  };
  const auto single = [&](std::string_view name, std::string_view help, auto value) {
    describe(name, name.ends_with("_total") ? "counter" : "gauge", help);
    sample(name, value);
  };

  describe("build_info", "gauge", "Always 1, with the version as a label.");
  sample("build_info{version=\"" PLANAR2MQTT_VERSION "\"}", 1);
  if (broker) {
    single("broker_connected", "1 while the broker is connected.", broker->connected ? 1 : 0);
    single("broker_reconnects_total", "Connections to the broker after the first.",
           std::max<std::size_t>(broker->connections, 1) - 1);
  }
  single("problems", "Problems that the gateway lists in its info just now.", core.problems().list().size());
  single("displays", "Displays in the configuration.", fleet.displays().size());
  single("displays_online", "Displays that answer, standby included.",
         std::ranges::count_if(fleet.displays(),
                               [](const auto* display) { return display->online().value_or(false); }));
  describe("displays_by_status", "gauge",
           "Displays with each status. One that is still being sought has none.");
  for (const auto status : driver::all_statuses) {
    sample(fmt::format("displays_by_status{{status=\"{}\"}}", name_of(status)),
           std::ranges::count(fleet.displays(), status, &driver::DisplayState::status));
  }
  single("display_reconnects_total", "Connections to displays after each one's first.",
         statistics.reconnects);
  single("exchanges_total", "Frames sent to displays.", statistics.exchanges);
  single("timeouts_total", "Frames that got no reply in time.", statistics.timeouts);
  single("queue_depth", "Requests that are waiting for a display.", fleet.requests_waiting());

  describe("requests_total", "counter", "Requests by result: ok, or the code of the first error.");
  sample("requests_total{code=\"ok\"}", statistics.succeeded);
  for (std::size_t code = 0; code < statistics.failed.size(); ++code) {
    sample(fmt::format("requests_total{{code=\"{}\"}}", name_of(static_cast<driver::ErrorCode>(code))),
           statistics.failed.at(code));
  }

  describe("request_duration_seconds", "histogram", "Time from a request's arrival to its result.");
  const auto& bounds = driver::Statistics::latency_bounds;
  std::uint64_t total = 0;
  for (std::size_t i = 0; i < statistics.latencies.size(); ++i) {
    total += statistics.latencies.at(i);
    const auto bound = i < bounds.size() ? fmt::format("{}", bounds.at(i)) : "+Inf";
    sample(fmt::format("request_duration_seconds_bucket{{le=\"{}\"}}", bound), total);
  }
  sample("request_duration_seconds_sum", statistics.latency_sum);
  sample("request_duration_seconds_count", total);
  return text;
}

}  // namespace planar::app
