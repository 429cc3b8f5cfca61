#include "driver/polling/poller.hpp"

#include <algorithm>

#include "driver/exchange/readiness.hpp"

namespace planar::driver {
namespace {

constexpr std::size_t most_reads_without_permit = 16;
// A first reading of the everyday settings is shorter than that, and thousands of displays make it at once.
constexpr std::size_t most_everyday_reads_without_permit = 3;
constexpr Duration pause_between_searches = 1s;

// Displays with different ids then poll at different moments.
std::size_t seed_of(const DisplayState& state) { return std::hash<std::string>{}(state.id()); }

Task<> identify(Identifier& identifier) { (void)co_await identifier.await_identified(); }

}  // namespace

Poller::Poller(Channel& channel, const Circumstances& circumstances, ReadPermits& permits,
               std::function<void()> wake_soon)
    : channel_(channel),
      circumstances_(circumstances),
      plan_(state().settings().poll, state().settings().full_poll, seed_of(state())),
      daily_(seed_of(state())),
      permit_(permits, std::move(wake_soon)) {
  plan_anew();
}

bool Poller::is_untried() const {
  return channel_.phase() == Phase::unknown && channel_.presence().silences() == 0;
}

std::optional<Task<>> Poller::next_job(Identifier& identifier, Reader& reader) {
  if (!is_enabled() || (is_untried() && !permit_.is_granted())) return std::nullopt;

  const auto phase = channel_.phase();
  if (phase == Phase::offline) {
    if (channel_.now() < search_at_) return std::nullopt;
    return search();
  }
  if (phase == Phase::unknown || phase == Phase::warming || channel_.presence().in_doubt())
    return await_known_phase(channel_);
  if (phase == Phase::on && !state().is_cleared() && identifier.may_try_again()) return identify(identifier);
  if (reads_daily() && daily_.is_due(channel_.now())) {
    const auto next = next_of_the_rest(daily_.place());
    daily_.advance(next, channel_.now());
    if (next) plan_.refresh(*next);
  }
  const auto item = plan_.due(channel_.now(), polls_power_only());
  if (!item) return std::nullopt;
  if (phase == Phase::on) identifier.mind_pin(UnitCheck::Work::read);
  return poll(*item, reader);
}

Time Poller::deadline() const {
  if (channel_.phase() == Phase::offline) return search_at_;
  return std::min(plan_.next_due(polls_power_only()), reads_daily() ? daily_.due_at() : never);
}

// A permit is needed for the first contact, and for reading many settings. The few settings of the fast poll
// need none, and nor do requests.
void Poller::update_permit() {
  if (!is_enabled()) return;
  const auto now = channel_.now();
  const auto phase = channel_.phase();
  const bool about_to_read = (phase == Phase::warming || (phase == Phase::on && !state().is_identified() &&
                                                          state().unit() != Unit::wrong)) &&
                             channel_.presence().silences() == 0;
  const auto most_reads =
      state().followed().is_all() ? most_reads_without_permit : most_everyday_reads_without_permit;
  if (is_untried()) {
    permit_.ask(Purpose::contact, now);
  } else if (plan_.stale_count() > most_reads && !polls_power_only()) {
    permit_.ask(plan_.next_stale_is_essential() ? Purpose::essentials : Purpose::rest, now);
  } else if (about_to_read) {
    permit_.keep(now);
  } else {
    permit_.give_back();
  }
  plan_.set_pace(permit_.is_waiting()           ? PollPlan::Pace::waiting
                 : permit_.others_are_waiting() ? PollPlan::Pace::sparing
                                                : PollPlan::Pace::usual,
                 now);
}

void Poller::plan_anew() {
  const auto& profile = state().profile();
  std::vector<PollPlan::Item> fast;
  std::vector<PollPlan::Item> slow;
  std::size_t of_identity = 0;
  const auto add = [&](std::vector<PollPlan::Item>& tier, const protocol::Command* command) {
    if (!command || !command->readable) return;
    const auto item = command->read_with;
    if (std::ranges::count(fast, item) + std::ranges::count(slow, item) == 0) tier.push_back(item);
  };

  add(fast, &profile.power());
  if (state().has_family()) {
    for (const auto index : profile.fast_poll) add(fast, &profile.commands[index]);
    for (const auto& held : state().settings().hold) add(fast, profile.find(held.first));
    // Identity comes first, because Home Assistant's device is made from it.
    for (const auto role : identity_roles) add(slow, profile.find(role));
    of_identity = slow.size();
    for (const auto& command : profile.commands) {
      if (state().followed().has(command)) add(slow, &command);
    }
  }
  plan_.assign(fast, slow, of_identity);
  reread_everything();
}

void Poller::reread_everything() {
  plan_.refresh_all();
  rest_is_fresh_until_ = long_ago;
}

void Poller::read_the_rest() {
  if (state().followed().is_all() || channel_.now() < rest_is_fresh_until_ || !state().has_family()) return;
  rest_is_fresh_until_ = channel_.now() + state().settings().full_poll;
  for (auto item = next_of_the_rest(0); item; item = next_of_the_rest(*item + 1)) plan_.refresh(*item);
}

bool Poller::reads_daily() const {
  return !state().followed().is_all() && circumstances_.storage != Storage::none && !polls_power_only();
}

std::optional<PollPlan::Item> Poller::next_of_the_rest(PollPlan::Item from) const {
  const auto& commands = state().profile().commands;
  for (auto item = from; item < commands.size(); ++item) {
    const auto& command = commands[item];
    if (command.readable && command.read_with == item && !state().followed().has(command)) return item;
  }
  return std::nullopt;
}

void Poller::reread_effects_of(const protocol::Command& command) {
  if (command.rereads.empty()) return;
  for (const auto index : command.rereads) {
    if (plan_.has(state().profile().commands[index].read_with)) {
      reread(state().profile().commands[index]);
    } else {
      rest_is_fresh_until_ = long_ago;
    }
  }
  plan_.delay_refresh(channel_.now() + time_to_act);
}

void Poller::read_often(const std::vector<const protocol::Command*>& commands) {
  std::vector<PollPlan::Item> items(commands.size());
  std::ranges::transform(commands, items.begin(), &protocol::Command::read_with);
  plan_.add_to_bursts(items);
}

Task<> Poller::search() {
  co_await channel_.read_power();
  search_at_ = channel_.now() + (channel_.is_between_search_rounds() ? pause_between_searches : Duration{});
}

Task<> Poller::poll(PollPlan::Item item, Reader& reader) {
  const protocol::ProfilePtr profile = state().shared_profile();
  const auto& command = profile->commands[item];
  bool try_again = false;
  if (command.is_power()) {
    co_await channel_.read_power();
  } else {
    const auto bytes = co_await reader.poll(command);
    try_again = !bytes && bytes.error().code == ErrorCode::timeout && !command.is_composite();
  }
  if (!state().has(command)) co_return;
  plan_.done(item, channel_.now());
  if (try_again) plan_.refresh(item);
}

}  // namespace planar::driver
