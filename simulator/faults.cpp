#include "simulator/faults.hpp"

#include <map>

#include "protocol/support/duration_text.hpp"
#include "protocol/support/text.hpp"

namespace planar::simulator {
namespace {

const std::map<std::string, bool Faults::*> switches{
    {"silent", &Faults::silent},
    {"silent-standby", &Faults::sleeps_silently},
    {"repeat-type", &Faults::repeats_type},
    {"cr", &Faults::trailing_cr},
    {"greeting", &Faults::greeting},
    {"echo", &Faults::echo},
    {"bytewise", &Faults::bytewise},
    {"double", &Faults::doubled},
    {"noise", &Faults::noise},
    {"odd-text", &Faults::odd_text},
    {"hang-up-after-reply", &Faults::hangs_up_after_reply},
    {"cut-link", &Faults::guarded_cuts_link},
};
const std::map<std::string, Duration Faults::*> durations{{"hang-up-idle", &Faults::hangs_up_when_idle},
                                                          {"slow", &Faults::needs_gap}};
const std::map<std::string, std::set<std::string> Faults::*> command_sets{{"lack", &Faults::lacks},
                                                                          {"refuse", &Faults::refuses}};
const std::map<std::string, Glitch::Kind> glitch_kinds{
    {"drop-request", Glitch::Kind::drop_request}, {"drop-reply", Glitch::Kind::drop_reply},
    {"late", Glitch::Kind::late_reply},           {"cut-short", Glitch::Kind::cut_reply},
    {"hang-up", Glitch::Kind::hang_up},
};

}  // namespace

std::optional<Glitch> Faults::glitch_for(const protocol::Frame& request) {
  for (auto glitch = glitches.begin(); glitch != glitches.end(); ++glitch) {
    if ((!glitch->code.empty() && glitch->code != request.code) ||
        glitch->type.value_or(request.type) != request.type)
      continue;
    if (glitch->skip-- > 0) continue;
    auto found = *glitch;
    glitch->skip = glitch->every - 1;
    if (glitch->every == 0) glitches.erase(glitch);
    return found;
  }
  if (percent_lost > 0 && static_cast<int>(chance() % 100) < percent_lost)
    return Glitch{Glitch::Kind::drop_reply};
  return std::nullopt;
}

Expected<void> switch_on(Faults& faults, std::string_view text) {
  const auto [key, value] = text::split_assignment(text).value_or(std::pair{text, std::string_view{}});
  const std::string name(key);
  const int every = text::whole_number(value).value_or(0);
  if (switches.contains(name) && value.empty()) {
    faults.*switches.at(name) = true;
  } else if (durations.contains(name)) {
    return parse_duration(value).map([&](Duration duration) { faults.*durations.at(name) = duration; });
  } else if (command_sets.contains(name) && value.size() == protocol::code_length) {
    (faults.*command_sets.at(name)).insert(text::upper(value));
  } else if (glitch_kinds.contains(name) && every > 0) {
    faults.glitches.push_back({.kind = glitch_kinds.at(name), .skip = every - 1, .every = every});
  } else if (name == "lose" && every > 0 && every <= 100) {
    faults.percent_lost = every;
  } else if (name == "model-name") {
    faults.model_name = value;
  } else {
    return fail("{} is not a fault; there are {}", text::quoted(text), fault_names());
  }
  return {};
}

std::string fault_names() {
  std::vector<std::string> names;
  const auto add = [&](const auto& table, const char* value) {
    for (const auto& entry : table) names.push_back(entry.first + value);
  };
  add(switches, "");
  add(durations, "=DURATION");
  add(command_sets, "=CMD");
  add(glitch_kinds, "=EVERY_NTH");
  names.emplace_back("lose=PERCENT");
  names.emplace_back("model-name=TEXT");
  return text::join(names);
}

}  // namespace planar::simulator
