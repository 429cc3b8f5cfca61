#include "mqtt/publish/programme_publisher.hpp"

#include "driver/automation/agenda_json.hpp"

namespace planar::mqtt {
namespace {

using driver::override_command;
using driver::schedule_command;

// At a schedule's time every display has a new next change, and their states go first.
constexpr Duration time_for_states = 500ms;
constexpr Duration time_to_gather_programmes = 50ms;

// Of a group: what all its members share, or else None.
struct Summary {
  std::set<std::string> overrides{};
  std::set<std::string> switches{};
  std::optional<driver::NextChange> next{};
  bool is_recalled = true;

  void add(const driver::Programme& programme) {
    is_recalled = is_recalled && programme.is_recalled;
    overrides.insert(programme.override_state());
    if (programme.is_scheduled()) switches.insert(programme.schedule_state());
    if (programme.next && (!next || programme.next->time < next->time)) next = programme.next;
  }
};

std::string shared_state(const std::set<std::string>& states) {
  return states.empty() ? "" : states.size() == 1 ? *states.begin() : protocol::text_of({});
}

}  // namespace

ProgrammePublisher::ProgrammePublisher(Hub& hub, LastRun& last_run, const GroupPublisher& groups)
    : Feature(hub), groups_(groups) {
  hub.registry().add_layout({.topics_of = [this](std::string_view id) {
    if (!had_scenes_) return std::vector<std::string>{};
    return std::vector{topics_.state(id, override_command), topics_.state(id, schedule_command),
                       topics_.next(id)};
  }});
  last_run.when_known([this](const GatewayInfo& info) {
    if (!info.has_scenes) return;
    had_scenes_ = last_run_had_scenes_ = true;
    draft_all();
  });
}

bool ProgrammePublisher::may_be_on_broker() const { return has_scenes() || !not_cleared_.empty(); }

void ProgrammePublisher::fleet_changed() {
  auto before = std::exchange(listed_groups_, {});
  for (const auto& group : hub_.core().listed_groups()) before.erase(*listed_groups_.insert(group.id).first);
  for (const auto& id : before) {
    if (!fleet_.find(id)) documents_.forget(id);
  }
  had_scenes_ = had_scenes_ || has_scenes();
  if (had_scenes_) draft_all();
}

void ProgrammePublisher::draft_all() {
  not_cleared_.clear();
  for (const auto* display : fleet_.displays()) {
    if (!has_scenes()) not_cleared_.insert(display->id());
    documents_.changed(display->id());
  }
  for (const auto& id : listed_groups_) documents_.changed(id);
}

void ProgrammePublisher::programme_changed(const driver::DisplayState& display) {
  const auto* programme = display.programme();
  const bool is_usual = programme && programme->overriding.empty() && !programme->is_paused;
  const auto delay = is_usual ? time_for_states : time_to_gather_programmes;
  documents_.changed(display.id(), delay);
  for (const auto& id : display.settings().groups) {
    if (listed_groups_.contains(id)) documents_.changed(id, delay);
  }
}

// As with any command, whoever asks is told the state, even if it is as before.
void ProgrammePublisher::order_answered(const driver::Order& order, std::string_view id,
                                        const driver::Result& result) {
  for (const auto& reading : result.values) {
    if (reading.command != override_command && reading.command != schedule_command) continue;
    const auto* display = fleet_.find(id);
    if (!display || !display->programme()) return;
    if (order.parsed.request->verb == driver::Request::Verb::get)
      documents_.resend({display->id(), topics_.state(id, reading.command)});
    documents_.changed(display->id());
    if (listed_groups_.contains(order.id)) documents_.changed(order.id, time_to_gather_programmes);
  }
}

std::vector<Message> ProgrammePublisher::draft(const std::string& id) {
  const auto* display = fleet_.find(id);
  if (!display && !groups_.find_held(id)) return {};
  Summary summary;
  for (const auto& member : display ? std::vector{id} : fleet_.groups().at(id)) {
    if (const auto* programme = fleet_.find(member)->programme()) summary.add(*programme);
  }
  if (!summary.is_recalled) return {};
  if (not_cleared_.erase(id) > 0 && not_cleared_.empty()) hub_.calls.gateway_info_changed();

  std::vector<Message> messages;
  const auto add_state = [&](std::string_view command, const std::string& payload) {
    if (!display || !display->profile().find_by_code_or_name(command))
      messages.push_back(retained_message(topics_.state(id, command), payload));
  };
  add_state(override_command, shared_state(summary.overrides));
  const bool is_scheduled = !summary.switches.empty();
  if (is_scheduled) scheduled_.insert(id);
  if (last_run_had_scenes_ || scheduled_.contains(id)) {
    add_state(schedule_command, shared_state(summary.switches));
    messages.push_back(retained_message(
        topics_.next(id), is_scheduled ? protocol::to_text(next_change_json(summary.next)) : ""));
  }
  return messages;
}

}  // namespace planar::mqtt
