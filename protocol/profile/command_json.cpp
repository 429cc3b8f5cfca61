#include "protocol/profile/command_json.hpp"

#include "protocol/profile/numbers.hpp"

namespace planar::protocol {

std::string access_of(const Command& command) {
  return std::string(command.readable ? "r" : "") + (command.writable ? "w" : "");
}

std::vector<std::string> part_codes(const Command& command, const Profile& profile) {
  std::vector<std::string> codes;
  codes.reserve(command.parts.size());
  for (const auto part : command.parts) codes.push_back(profile.commands[part].code);
  return codes;
}

Json command_json(const Command& command, const Profile& profile) {
  Json json{{"command", command.code},       {"name", command.name},
            {"kind", name_of(command.kind)}, {"access", access_of(command)},
            {"guarded", command.guarded},    {"values", allowed_values(command)}};
  if (command.kind == Kind::number) json["range"] = {command.low, command.high};
  for (const auto& option : command.options) json["labels"].push_back(option.label);
  for (const auto& [label, number] : numbered_values(command)) json["numbers"][label] = Json::parse(number);
  if (command.is_composite()) json["parts"] = part_codes(command, profile);
  json["section"] = command.section;
  if (command.role != Role::none) json["role"] = info_of(command.role).name;
  if (command.kind == Kind::day_timer) json["bit"] = command.bit;
  if (profile.wake && profile.wake->command == command.index) json["wakes_with"] = profile.wake->option.label;
  if (command.prominent) json["prominent"] = true;
  if (!command.unit.empty()) json["unit"] = command.unit;
  if (!command.note.empty()) json["note"] = command.note;
  return json;
}

}  // namespace planar::protocol
