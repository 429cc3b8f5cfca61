#include "app/probe/survey.hpp"

#include <thread>

#include "app/probe/description.hpp"
#include "app/probe/shared_line.hpp"

namespace planar::app {
namespace {

// Without holds, polls and all else by which the driver would act on its own.
driver::Settings connection_of(const driver::Settings& settings) {
  return {.id = settings.address.text(),
          .address = settings.address,
          .model = settings.model,
          .profile = settings.profile,
          .baud = settings.baud,
          .monitor_id = settings.monitor_id,
          .trailing_cr = settings.trailing_cr,
          .reach = settings.reach,
          .poll = {},
          .timeout = settings.timeout,
          .gap = settings.gap};
}

ScannedDisplay examine(driver::Settings settings, const FoundDisplay& found) {
  ScannedDisplay scanned{
      .address = found.address, .on = found.on, .monitor_id = found.baud_and_id.monitor_id};
  if (found.address.sets_baud()) scanned.baud = found.baud_and_id.baud;
  if (!found.warning.empty()) scanned.advice.push_back(as_sentence(found.warning));
  if (!found.on) {
    scanned.advice.emplace_back(
        "It is in standby, where it doesn't say what it is. The gateway learns that once it is on.");
    return scanned;
  }
  settings.address = found.address;
  settings.baud = scanned.baud;
  settings.monitor_id = found.baud_and_id.monitor_id;
  std::this_thread::sleep_for(time_to_free_the_port);
  DirectDisplay display(std::move(settings));
  auto description = describe(display);
  scanned.model = description.identity.model;
  scanned.serial = description.identity.serial;
  std::ranges::move(description.warnings, std::back_inserter(scanned.advice));
  if (const auto& sleep = description.deep_sleep) {
    scanned.advice.push_back(
        fmt::format("Once it is off, it may not be woken from afar. After adding it, change its Power saving "
                    "from {} to {}.",
                    sleep->mode, sleep->waking_mode));
  }
  return scanned;
}

}  // namespace

Survey survey_line(const driver::Settings& settings, const Progress& progress) {
  const auto connection = connection_of(settings);
  std::optional<RawLine> line;
  const auto first = search_unknown_port(line, connection, progress);
  if (!first) return tl::unexpected(first.error());
  const bool is_alone = answers_every_id(*line, *first, connection);
  const auto all = is_alone ? std::vector{*first} : displays_on_line(*line, *first, connection, progress);
  line.reset();
  std::vector<ScannedDisplay> displays;
  for (const auto& found : all) {
    progress(1, 1);
    displays.push_back(examine(connection, found));
  }
  if (is_alone) displays.front().monitor_id.reset();
  return displays;
}

Survey survey_display(const driver::Settings& settings) {
  const auto connection = connection_of(settings);
  return search_for_display(connection, [](std::size_t, std::size_t) {}).map([&](const FoundDisplay& found) {
    return std::vector{examine(connection, found)};
  });
}

Expected<void> show_info_box(const driver::Settings& settings) {
  auto connection = connection_of(settings);
  connection.expected_serial = settings.expected_serial;
  DirectDisplay display(std::move(connection));
  if (const auto met = display.finish(display.client().identify()); !met)
    return fail("{}", met.error().message);
  for (const auto& command : display.client().profile()->commands) {
    if (command.kind != protocol::Kind::key ||
        std::ranges::count(command.options, "INFO", &protocol::Option::label) == 0)
      continue;
    const auto result = display.carry_out({driver::Request::Verb::set_one, {{command.code, "INFO"}}});
    return result.ok() ? Expected<void>{} : fail("{}", result.errors.front().message);
  }
  return fail("this model has no INFO key");
}

}  // namespace planar::app
