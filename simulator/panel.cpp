#include "simulator/panel.hpp"

#include <algorithm>

#include "protocol/profile/intent.hpp"
#include "protocol/profile/value.hpp"
#include "protocol/support/text.hpp"

namespace planar::simulator {
namespace {

using protocol::Bytes;
using protocol::Command;
using protocol::Kind;

constexpr std::uint8_t all_days = 0x7F;
constexpr std::uint8_t working_days = 0x3E;

std::uint8_t neutral_value(const Command& command) {
  if (command.kind == Kind::pair) return protocol::pair_byte(command.low, command.low);
  if (command.kind != Kind::number) return command.options.empty() ? 0 : command.options.front().wire;
  return protocol::number_byte(command, command.is_part ? command.low : (command.low + command.high) / 2);
}

}  // namespace

Panel::Panel(PanelOptions options, Time now)
    : options_(std::move(options)), clock_set_at_(now), timers_ran_at_(now) {
  reset();
  values_[profile().power().index] = options_.on ? 1 : 0;
}

bool Panel::is_addressed_by(const protocol::Frame& request) const {
  return profile().obeys_every_id || options_.monitor_id.value_or(request.monitor_id) == request.monitor_id;
}

std::optional<Bytes> Panel::respond(const protocol::Frame& request, const Faults& faults, Time now) {
  run_timers(now);
  const auto* command = profile().find(request.code);
  if (!command || command->is_composite() || faults.lacks.contains(request.code) ||
      !listens_to(*command, now))
    return std::nullopt;
  const bool turns_on = request.type == protocol::FrameType::write && request.data.at(0) != 0;
  if (faults.sleeps_silently && values_[profile().power().index] == 0 && !turns_on) return std::nullopt;

  if (request.type == protocol::FrameType::read) {
    if (!command->readable || command->kind == Kind::mac) return std::nullopt;
    return command->kind == Kind::text ? text_of(*command, faults) : Bytes{get(request.code, now)};
  }
  const auto byte = request.data.at(0);
  if (command->kind == Kind::mac) {
    // The MAC address holds the bytes that a careless parser trips on: a frame's end and start bytes, and CR.
    const Bytes address{0x02,
                        0x08,
                        0x07,
                        0x0D,
                        static_cast<std::uint8_t>(0xFF - (options_.number >> 8)),
                        static_cast<std::uint8_t>(options_.number)};
    return byte < address.size() ? std::optional{Bytes{address[byte]}} : std::nullopt;
  }
  if (!command->writable || !protocol::decode_value(*command, request.data) ||
      (command->kind == Kind::action && byte != 0)) {
    return std::nullopt;
  }
  if (!faults.refuses.contains(request.code)) set(request.code, byte, now);
  return Bytes{command->is_momentary() ? byte : get(request.code, now)};
}

std::uint8_t Panel::get(std::string_view code, Time now) const {
  const auto& command = profile().commands.at(profile().index_of.at(std::string(code)));
  if (const auto firing = command.is_power() ? last_firing(now) : std::nullopt)
    return firing->turns_on ? 1 : 0;
  const auto field = clock_field(command);
  return field ? static_cast<std::uint8_t>(clock_fields(now).at(*field)) : values_[command.index];
}

void Panel::set(std::string_view code, std::uint8_t byte, Time now) {
  run_timers(now);
  const auto& command = profile().commands.at(profile().index_of.at(std::string(code)));
  if (command.is_momentary()) {
    press(command, byte, now);
  } else if (command.kind == Kind::days) {
    set_days(command, byte, now);
  } else if (const auto field = clock_field(command)) {
    set_clock_field(*field, byte, now);
  } else if (std::exchange(values_[command.index], byte) != byte) {
    if (code == protocol::power_code && byte != 0) deaf_until_ = now + options_.warm_up;
    // Choosing a picture scheme (SCM) also changes the contrast (CON). The figures are invented.
    const auto* contrast = profile().find("CON");
    if (code == "SCM" && contrast) values_[contrast->index] = static_cast<std::uint8_t>(50 + byte % 10 * 5);
  }
}

std::optional<int> Panel::baud() const {
  const auto* command = profile().find(protocol::Role::baud_rate);
  if (!command) return std::nullopt;
  return text::whole_number(
      protocol::text_of(protocol::decode_value(*command, Bytes{values_[command->index]})));
}

bool Panel::listens_to(const Command& command, Time now) const {
  if (values_[profile().power().index] != 0) return now >= deaf_until_;
  const auto& wake = profile().wake;
  return command.is_power() && (!wake || values_[wake->command] == wake->option.wire);
}

Bytes Panel::text_of(const Command& command, const Faults& faults) const {
  std::string text = command.role == protocol::Role::model_name ? faults.model_name.value_or(options_.model)
                     : command.role == protocol::Role::serial_number
                         ? fmt::format("SIM{:010}", options_.number)
                         : "V1.0";
  if (faults.odd_text) text = "  " + text + "\xE9\r\n" + std::string(20, '\0');
  text.resize(std::max(text.size(), command.length), ' ');
  return {text.begin(), text.end()};
}

void Panel::set_if_valid(const Command* command, std::string_view value) {
  if (!command) return;
  const auto intent = protocol::parse_intent(*command, value);
  if (const auto* bytes = intent ? std::get_if<Bytes>(&*intent) : nullptr)
    values_[command->index] = bytes->front();
}

void Panel::reset() {
  values_.clear();
  for (const auto& command : profile().commands) values_.push_back(neutral_value(command));
  using protocol::Role;
  set_if_valid(&profile().power(), "ON");
  set_if_valid(profile().find(Role::input), "HDMI1");
  set_if_valid(profile().find(Role::volume), "30");
  set_if_valid(profile().find(Role::disabled_days), "127");
  set_if_valid(profile().find(Role::baud_rate), "19200");
  // These have no role. They only make a simulated Planar look like one that is in use.
  for (const auto& [code, value] :
       {std::pair{"BLC", "ON"}, {"INS", "ON"}, {"NWE", "ON"}, {"BRI", "70"}, {"TMS", "User"}})
    set_if_valid(profile().find(code), value);
  if (profile().wake) values_[profile().wake->command] = profile().wake->option.wire;
}

void Panel::press(const Command& command, std::uint8_t byte, Time now) {
  ++presses_;
  deaf_until_ = now + command.busy_time;
  if (command.code == "ALL") reset();
  const auto key = protocol::text_of(protocol::decode_value(command, Bytes{byte}));
  set_if_valid(profile().find(protocol::Role::input), key);
  if (const auto* mute = profile().find(protocol::Role::mute); mute && key == "MUTE")
    values_[mute->index] ^= 1U;
  if (const auto* volume = profile().find(protocol::Role::volume); volume && key.starts_with("VOLUME_")) {
    const int level = values_[volume->index] + (key.ends_with("UP") ? 1 : -1);
    values_[volume->index] = static_cast<std::uint8_t>(std::clamp(level, volume->low, volume->high));
  }
}

void Panel::set_days(const Command& command, std::uint8_t mask, Time now) {
  const auto& timer = profile().commands[command.read_with];
  if (!timer.is_composite()) {
    values_[command.index] |= mask;
    return;
  }
  const int mode = profile().find("TMS") ? get("TMS", now) : -1;
  const std::uint8_t tied = mode == 0 ? all_days : mode == 1 ? working_days : 0;
  if ((mask & tied) != 0) mask |= tied;
  values_[command.index] |= mask;
  values_[timer.parts[command.index == timer.parts[0] ? 1 : 0]] = all_days ^ values_[command.index];
}

std::optional<std::size_t> Panel::clock_field(const Command& command) const {
  const auto& whole = profile().commands[command.read_with];
  if (whole.kind != Kind::clock && whole.kind != Kind::clock_drift) return std::nullopt;
  return static_cast<std::size_t>(std::ranges::find(whole.parts, command.index) - whole.parts.begin());
}

std::array<int, 5> Panel::clock_fields(Time now) const {
  const auto time = clock_at(now);
  const auto midnight = std::chrono::floor<std::chrono::days>(time);
  const std::chrono::year_month_day date{midnight};
  const auto minutes = static_cast<int>((time - midnight) / 1min);
  return {static_cast<int>(date.year()) % 100, static_cast<int>(static_cast<unsigned>(date.month())),
          static_cast<int>(static_cast<unsigned>(date.day())), minutes / 60, minutes % 60};
}

// Only the last timer since the last look matters. One whose two times are the same does nothing.
std::optional<Panel::Firing> Panel::last_firing(Time now) const {
  using protocol::Role;
  constexpr std::array<std::array<Role, 2>, 7> roles_from_sunday{{{Role::sun_off, Role::sun_on},
                                                                  {Role::mon_off, Role::mon_on},
                                                                  {Role::tue_off, Role::tue_on},
                                                                  {Role::wed_off, Role::wed_on},
                                                                  {Role::thu_off, Role::thu_on},
                                                                  {Role::fri_off, Role::fri_on},
                                                                  {Role::sat_off, Role::sat_on}}};
  const auto after = std::chrono::floor<std::chrono::minutes>(clock_at(timers_ran_at_));
  auto minute = std::chrono::floor<std::chrono::minutes>(clock_at(now));
  const auto* enabled = minute > after ? profile().find(Role::enabled_days) : nullptr;
  if (!enabled || values_[enabled->index] == 0) return std::nullopt;

  for (const auto earliest = std::max(after, minute - std::chrono::weeks{1}); minute > earliest;
       minute -= 1min) {
    const auto day = std::chrono::floor<std::chrono::days>(minute);
    const auto weekday = std::chrono::weekday{day}.c_encoding();
    if ((values_[enabled->index] >> weekday & 1U) == 0) continue;
    const auto is_due = [&](Role role) {
      const auto* time = profile().find(role);
      return time && values_[time->parts[0]] * 1h + values_[time->parts[1]] * 1min == minute - day;
    };
    const auto& [off, on] = roles_from_sunday.at(weekday);
    if (is_due(on) != is_due(off)) return Firing{is_due(on), now - (clock_at(now) - minute)};
  }
  return std::nullopt;
}

void Panel::run_timers(Time now) {
  const auto firing = last_firing(now);
  timers_ran_at_ = std::max(timers_ran_at_, now);
  if (!firing) return;
  const bool was_on = std::exchange(values_[profile().power().index], firing->turns_on ? 1 : 0) != 0;
  if (!was_on) deaf_until_ = firing->at + options_.warm_up;
}

// A write that would make the date impossible is ignored. Setting the minute also resets the seconds to zero.
void Panel::set_clock_field(std::size_t field, int value, Time now) {
  auto fields = clock_fields(now);
  fields.at(field) = value;
  const auto date = std::chrono::year{2000 + fields[0]} / fields[1] / fields[2];
  if (!date.ok()) return;
  const auto into_minute = (options_.clock.time_since_epoch() + (now - clock_set_at_)) % 1min;
  options_.clock =
      std::chrono::sys_days{date} + std::chrono::hours{fields[3]} + std::chrono::minutes{fields[4]};
  clock_set_at_ = field + 1 == fields.size() ? now : now - into_minute;
}

}  // namespace planar::simulator
