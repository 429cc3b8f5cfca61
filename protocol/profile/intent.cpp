#include "protocol/profile/intent.hpp"

#include <algorithm>

#include "protocol/profile/numbers.hpp"
#include "protocol/support/text.hpp"

namespace planar::protocol {
namespace {

// Each parser below is given text in upper case, without the white space and quotes around it.
using Parsed = std::optional<Intent>;

std::optional<int> number_within(std::string_view word, int low, int high) {
  const auto number = text::whole_number(text::trim(word));
  return number && *number >= low && *number <= high ? number : std::nullopt;
}

// Unsigned fields such as those of `192.0.2.21`, each at most `highest`.
std::optional<std::vector<int>> parse_fields(std::string_view word, char separator, int highest) {
  std::vector<int> fields;
  for (const auto field : text::split(word, separator)) {
    const auto number = number_within(field, 0, highest);
    if (!number || field.find_first_not_of("0123456789") != std::string_view::npos) return std::nullopt;
    fields.push_back(*number);
  }
  return fields;
}

Bytes to_bytes(const std::vector<int>& fields) {
  Bytes bytes;
  for (const int field : fields) bytes.push_back(static_cast<std::uint8_t>(field));
  return bytes;
}

Parsed parse_switch(const Command& command, std::string_view word) {
  if (word == "TOGGLE") return Toggle{};
  const auto number = text::whole_number(word);
  if (word == "ON" || word == "TRUE" || number == 1) return switch_bytes(command, true);
  if (word == "OFF" || word == "FALSE" || number == 0) return switch_bytes(command, false);
  return std::nullopt;
}

bool is_level(const Command& command) {
  return command.kind == Kind::number && command.low == 0 && command.high == 100;
}

// Empty unless the word is a number, with a point or a comma before any fraction.
std::optional<std::string> decimal_number(std::string_view word) {
  return text::canonical_number(text::replace_all(text::trim(word), ",", "."));
}

// Building buses scale their levels, so 53 of 255 arrives as 20.8. It is rounded half up.
std::optional<int> parse_level(std::string_view word) {
  const auto number = decimal_number(word);
  if (!number || number->starts_with('-')) return std::nullopt;
  const auto halves = text::split(*number, '.');
  const auto whole = number_within(halves[0], 0, halves.size() == 1 ? 100 : 99);
  if (!whole) return std::nullopt;
  return *whole + (halves.size() == 2 && halves[1].front() >= '5' ? 1 : 0);
}

Parsed parse_number(const Command& command, std::string_view word) {
  const auto digits = [&](std::string_view number) {
    if (is_level(command) && number.ends_with('%')) number.remove_suffix(1);
    return number;
  };
  for (const auto& [direction, sign] : {std::pair<std::string_view, int>{"UP", 1}, {"DOWN", -1}}) {
    if (!word.starts_with(direction)) continue;
    const auto by =
        word == direction ? 1 : number_within(digits(word.substr(direction.size())), 1, 1'000'000);
    return by ? Parsed{Step{*by * sign}} : std::nullopt;
  }
  const auto number =
      is_level(command) ? parse_level(digits(word)) : number_within(word, command.low, command.high);
  return number ? Parsed{Bytes{number_byte(command, *number)}} : std::nullopt;
}

Parsed parse_option(const Command& command, std::string_view word) {
  const auto number = text::canonical_number(word);
  const auto folded = text::comparison_key(word);
  const auto found = std::ranges::find_if(command.options, [&](const Option& option) {
    if (number && command.kind == Kind::choice) return number == number_of(command, option);
    const auto label_number = text::canonical_number(option.label);
    return number || label_number ? number == label_number : folded == text::comparison_key(option.label);
  });
  return found == command.options.end() ? std::nullopt : Parsed{Bytes{found->wire}};
}

std::optional<std::uint8_t> parse_pair(const Command& command, std::string_view word) {
  const auto halves = text::split(word, 'X');
  if (halves.size() != 2) return std::nullopt;
  const auto x = number_within(halves[0], command.low, command.high);
  const auto y = number_within(halves[1], command.low, command.high);
  return x && y ? std::optional{pair_byte(*x, *y)} : std::nullopt;
}

// The displays store no seconds, so a time with seconds is accepted only if they are :00.
std::optional<Bytes> parse_time(std::string_view word) {
  auto fields = parse_fields(word, ':', 59);
  // The minutes need two digits, because 7:3 could mean 07:03 or 07:30.
  if (!fields || fields->size() < 2 || text::split(word, ':')[1].size() != 2) return std::nullopt;
  if (fields->size() == 3 && fields->back() == 0) fields->pop_back();
  if (fields->size() != 2 || fields->front() > 23) return std::nullopt;
  return to_bytes(*fields);
}

// Z, or such as +02:00, +0200 and -05.
std::optional<std::chrono::minutes> parse_utc_offset(std::string_view word) {
  if (word == "Z") return 0min;
  std::string digits(word.substr(1));
  if (digits.size() == 2) digits += "00";
  if (digits.size() == 4) digits.insert(2, ":");
  const auto time = digits.size() == 5 && !word.starts_with('Z') ? parse_time(digits) : std::nullopt;
  if (!time) return std::nullopt;
  return (time->front() * 1h + time->back() * 1min) * (word.starts_with('-') ? -1 : 1);
}

// A clock that is set to 14:05:30 shows 14:05, so the seconds are dropped.
std::optional<Bytes> parse_time_of_day(std::string_view word) {
  if (std::ranges::count(word, ':') != 2) return parse_time(word);
  const auto seconds = word.substr(word.rfind(':') + 1);
  const bool has_seconds =
      parse_fields(seconds.substr(0, seconds.find_first_of(".,")), ':', 60) && decimal_number(seconds);
  return has_seconds ? parse_time(word.substr(0, word.rfind(':'))) : std::nullopt;
}

Parsed parse_clock(const Command& command, std::string_view word) {
  if (word == "NOW") return Moment{};
  const auto middle = word.find_first_of("T ");
  if (middle == std::string_view::npos) return std::nullopt;
  const auto zone = std::min(word.find_first_of("Z+-", middle), word.size());
  auto date = parse_fields(word.substr(0, middle), '-', 2099);
  const auto time = parse_time_of_day(text::trim_end(word.substr(middle + 1, zone - middle - 1), " "));
  if (!date || date->size() != 3 || !time) return std::nullopt;
  date->front() -= 2000;
  if (date->front() < 0 || std::ranges::max(*date) > 99) return std::nullopt;
  auto bytes = to_bytes(*date);
  std::ranges::copy(*time, std::back_inserter(bytes));
  if (!decode_value(command, bytes)) return std::nullopt;
  if (zone == word.size()) return bytes;

  const auto offset = parse_utc_offset(word.substr(zone));
  const std::chrono::sys_days day{std::chrono::year{2000 + bytes[0]} / bytes[1] / bytes[2]};
  return offset ? Parsed{Moment{day + bytes[3] * 1h + bytes[4] * 1min - *offset}} : std::nullopt;
}

Parsed parse_delay(const Command& command, std::string_view word) {
  const auto number = text::canonical_number(word);
  if (!number || number->starts_with('-')) return std::nullopt;
  const auto halves = text::split(*number, '.');
  std::string fraction(halves.size() == 2 ? halves[1] : "");
  if (fraction.size() > 2) return std::nullopt;
  fraction.resize(2, '0');
  const auto seconds = number_within(halves[0], command.low, command.high);
  const int hundredths = text::whole_number(fraction).value();
  return seconds && hundredths % 5 == 0 ? Parsed{to_bytes({*seconds, hundredths / 5})} : std::nullopt;
}

Parsed parse_word(const Command& command, std::string_view word) {
  switch (command.kind) {
    case Kind::on_off:
    case Kind::day_timer: return parse_switch(command, word);
    case Kind::number: return parse_number(command, word);
    case Kind::choice:
    case Kind::key: return parse_option(command, word);
    case Kind::clock: return parse_clock(command, word);
    case Kind::delay: return parse_delay(command, word);
    case Kind::action:
      if (word == "PRESS" || word == "TRUE" || text::whole_number(word) == 1) return Bytes{0};
      break;
    case Kind::days:
      if (const auto mask = number_within(word, command.low, command.high)) return to_bytes({*mask});
      break;
    case Kind::pair:
      if (const auto pair = parse_pair(command, word)) return Bytes{*pair};
      break;
    case Kind::time:
      if (const auto time = parse_time(word)) return *time;
      break;
    case Kind::ipv4:
      if (const auto fields = parse_fields(word, '.', 255); fields && fields->size() == 4)
        return to_bytes(*fields);
      break;
    case Kind::wall:
      // The bytes are the wall's size, the display's position and the on/off switch. The position is 1x1 (top
      // left) here, and the driver replaces it with the display's place in its group.
      if (word == "OFF") return Bytes{0, 0, 0};
      if (const auto size = parse_pair(command, word)) return Bytes{*size, pair_byte(1, 1), 1};
      break;
    default: break;
  }
  return std::nullopt;
}

}  // namespace

Expected<Intent> parse_intent(const Command& command, std::string_view text) {
  const auto word = text::unquote(text);
  if (auto intent = parse_word(command, text::upper(word))) return std::move(*intent);
  // Programs write 1E+1. Without the sign it may be a label, or a room's number that names an input.
  const bool may_be_a_name =
      command.kind == Kind::choice && word.find_first_of("+-") == std::string_view::npos;
  const auto plain = may_be_a_name ? std::string(word) : text::without_exponent(word);
  if (auto intent = parse_word(command, text::upper(plain))) return std::move(*intent);
  const auto* relative = command.is_switch() ? ", TOGGLE" : command.kind == Kind::number ? ", UP, DOWN" : "";
  const bool takes_whole_numbers =
      (command.kind == Kind::number && !is_level(command)) || command.kind == Kind::days;
  const bool has_fraction = decimal_number(plain) && !text::whole_number(plain);
  return fail("{} is not a value of {}{}; allowed: {}{}",
              word.empty() ? "an empty payload" : text::quoted(word), command.code,
              takes_whole_numbers && has_fraction ? ", which needs a whole number" : "",
              allowed_values(command), relative);
}

Bytes switch_bytes(const Command& command, bool on) {
  if (command.kind != Kind::day_timer) return {static_cast<std::uint8_t>(on)};
  const auto day = static_cast<std::uint8_t>(1 << command.bit);
  return on ? Bytes{day, 0} : Bytes{0, day};
}

}  // namespace planar::protocol
