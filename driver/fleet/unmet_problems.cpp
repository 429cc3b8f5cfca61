#include "driver/fleet/unmet_problems.hpp"

#include "driver/state/display_state.hpp"

namespace planar::driver {
namespace {

std::string subject_of(const DisplayState& display, const std::string& code) {
  return display.id() + ' ' + code;
}

}  // namespace

// The cause was logged where it was found.
void UnmetProblems::unmet_changed(const DisplayState& display, const std::string& code) {
  problems_.resolve(problem::not_as_wanted, subject_of(display, code));
  const auto unmet = std::ranges::find(display.unmet(), code, &Unmet::code);
  if (unmet == display.unmet().end()) return;
  const auto* command = display.profile().find(code);
  const auto& [source, by, group] = unmet->origin;
  const auto* programme = display.programme();
  const bool is_release = source == Source::override && programme && programme->overriding.empty();
  problems_.report_unlogged(
      {problem::not_as_wanted,
       fmt::format("on the display {}, {} can't be {}, since {}", display.id(),
                   command ? command->name : code,
                   by.empty() ? "kept at " + unmet->wanted
                              : fmt::format("set to {} {} the {} {}", unmet->wanted,
                                            is_release ? "after" : "for", name_of(source), by),
                   unmet->cause)},
      subject_of(display, code));
}

void UnmetProblems::display_removed(const DisplayState& display) {
  for (const auto& unmet : display.unmet())
    problems_.resolve(problem::not_as_wanted, subject_of(display, unmet.code));
}

}  // namespace planar::driver
