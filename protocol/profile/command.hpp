// One entry of a profile: a command from a manual, or a composite made of several.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "protocol/profile/code.hpp"
#include "protocol/profile/role.hpp"
#include "protocol/support/time.hpp"

namespace planar::protocol {

struct Option {
  std::string label;
  std::uint8_t wire = 0;
};

struct Command {
  std::string code;
  std::string name;
  Kind kind = Kind::number;
  Role role = Role::none;
  std::size_t index = 0;  // its position in Profile::commands
  std::string section;
  bool readable = true;
  bool writable = true;
  bool guarded = false;
  bool differs_by_maker = false;  // look-alike displays give its bytes other meanings

  // The range of a number, of either half of a pair, or of a delay's whole seconds, as the user sees it.
  int low = 0;
  int high = 0;
  int offset = 0;                   // shown = wire + offset
  std::vector<Option> options;      // of a switch, choice or key
  std::vector<Option> also_read;    // bytes that are understood but never written
  std::size_t length = 0;           // of a text reply, according to the manual
  std::vector<std::size_t> parts;   // of a composite, as indexes into Profile::commands
  int bit = 0;                      // a day timer's bit in the mask of days
  bool is_part = false;             // whether some composite is made from it
  std::vector<std::string> models;  // the models that have it; empty for all

  std::size_t read_with = 0;         // the command whose read refreshes this one: itself, or a composite
  std::vector<std::size_t> rereads;  // commands to read again after this is written or changes
  Duration busy_time{};              // how long the display is busy with it

  // These only affect how the command is presented to users.
  std::string unit;
  std::string icon;
  std::string note;
  bool prominent = false;  // one of the few that most users want

  bool is_power() const { return code == power_code; }
  bool is_switch() const { return kind == Kind::on_off || kind == Kind::day_timer; }
  bool is_composite() const { return kind >= Kind::clock; }
  // Whether it is a key press or an action, for which sending twice is not the same as sending once.
  bool is_momentary() const { return kind == Kind::key || kind == Kind::action; }
};

}  // namespace planar::protocol
