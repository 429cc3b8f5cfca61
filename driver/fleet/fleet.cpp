#include "driver/fleet/fleet.hpp"

#include <set>
#include <utility>

#include "driver/display.hpp"
#include "driver/line/line.hpp"

namespace planar::driver {

struct Fleet::RunningLine {
  Line line;
  std::unique_ptr<LineRunner> runner{};  // null once stopped
};

Fleet::Fleet(Environment& environment, RunLine run_line)
    : environment_(environment), run_line_(std::move(run_line)) {}

// The links go first, so that none can report to a line whose displays are gone.
Fleet::~Fleet() {
  for (const auto& [address, running] : lines_) running->runner.reset();
}

void Fleet::configure(std::vector<Settings> displays, Time now) {
  std::map<std::string_view, const Settings*> wanted;
  for (const auto& settings : displays) wanted[settings.id] = &settings;
  // Of the displays that are made anew, those that are where they were keep their identity.
  std::map<std::string, Identity> earlier;
  std::set<std::string> moved;
  std::erase_if(members_, [&](const auto& entry) {
    const auto& [id, member] = entry;
    const auto& state = member.display->state();
    if (const auto found = wanted.find(id); found != wanted.end()) {
      if (state.settings().differs_only_in_labels(*found->second)) return false;
      const bool stays = found->second->place() == state.settings().place();
      if (stays) earlier[id] = state.identity();
      if (!stays || (state.has_moved() && !state.value(state.profile().power()))) moved.insert(id);
    }
    remove(member, now);
    return true;
  });

  in_order_.clear();
  groups_.clear();
  for (auto& settings : displays) {
    const auto id = settings.id;
    for (const auto& group : settings.groups) groups_[group].push_back(id);
    if (const auto* known = find(id); !known) {
      add(std::move(settings));
    } else if (known->settings() != settings) {
      members_.at(id).display->relabel(std::move(settings));
    }
    in_order_.push_back(find(id));
  }
  for (const auto& id : moved) note_move(id);
  for (const auto& [id, identity] : earlier) members_.at(id).display->recall(identity);

  std::erase_if(lines_, [](const auto& entry) { return entry.second->line.is_empty(); });
  for (const auto& [address, running] : lines_) running->runner->wake();
}

void Fleet::stop(Time now) {
  for (const auto& [address, running] : lines_) running->runner.reset();
  for (const auto& [id, member] : members_) member.display->cancel_requests("the gateway stopped", now);
}

const DisplayState* Fleet::find(std::string_view id) const {
  const auto found = members_.find(id);
  return found == members_.end() ? nullptr : &found->second.display->state();
}

std::size_t Fleet::requests_waiting() const {
  std::size_t total = 0;
  for (const auto& [id, member] : members_) total += member.display->requests_waiting();
  return total;
}

void Fleet::note_backlog(std::size_t displays) {
  auto& permits = environment_.read_permits;
  permits.set_throttled(std::cmp_greater(displays, 2 * permits.most_at_once));
}

void Fleet::submit(std::string_view id, Request request, Time now) {
  const auto& member = members_.find(id)->second;
  member.display->submit(std::move(request), now);
  if (member.line->runner) {
    member.line->runner->wake();
  } else {
    member.display->cancel_requests("the gateway stopped", now);
  }
}

std::size_t Fleet::requests_waiting_for(std::string_view id) const {
  return members_.find(id)->second.display->requests_waiting();
}

std::string Fleet::trouble_of(std::string_view id) const {
  return members_.find(id)->second.display->trouble();
}

void Fleet::attend(std::string_view id, Time now, const std::function<void(Steward&)>& change) {
  const auto& member = members_.find(id)->second;
  change(member.display->steward(now));
  if (member.line->runner) member.line->runner->wake_soon();
}

void Fleet::read_the_rest(std::string_view id, Time now) {
  const auto& member = members_.find(id)->second;
  member.display->read_the_rest(now);
  if (member.line->runner) member.line->runner->wake_soon();
}

const Docket* Fleet::docket_of(std::string_view id) const {
  return members_.find(id)->second.display->docket();
}

bool Fleet::is_being_seen_to(std::string_view id) const {
  return members_.find(id)->second.display->is_being_seen_to();
}

void Fleet::recall(std::string_view id, const Identity& earlier) {
  if (!find(id)->has_moved()) members_.find(id)->second.display->recall(earlier);
}

void Fleet::recall_power(std::string_view id, EarlierPower earlier) {
  if (!find(id)->has_moved()) members_.find(id)->second.display->recall_power(earlier);
}

void Fleet::recall_values(std::string_view id, std::string json) {
  const auto& state = *find(id);
  if (!state.has_moved() && !state.has_been_read())
    members_.find(id)->second.display->recall_values(std::move(json));
}

void Fleet::forget_earlier_values(std::string_view id) {
  members_.find(id)->second.display->recall_values({});
}

void Fleet::note_move(std::string_view id) { members_.find(id)->second.display->note_move(); }

void Fleet::add(Settings settings) {
  auto& running = lines_[settings.address.text()];
  if (!running) {
    running = std::make_unique<RunningLine>(RunningLine{Line(settings.address, environment_.statistics)});
    running->runner = run_line_(running->line);
  }
  auto& member = members_[settings.id];
  const auto wake_soon = [&runner = running->runner] {
    if (runner) runner->wake_soon();
  };
  member = {std::make_unique<Display>(std::move(settings), environment_, wake_soon), running.get()};
  auto& display = *member.display;
  running->line.add(display);
  for (auto* observer : environment_.observers) observer->display_added(display.state());
}

void Fleet::remove(const Member& member, Time now) {
  member.display->cancel_requests("a reload changed or removed the display", now);
  for (auto* observer : environment_.observers) observer->display_removed(member.display->state());
  member.line->line.remove(*member.display);
}

}  // namespace planar::driver
