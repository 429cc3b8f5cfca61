#include "protocol/profile/profile_loader.hpp"

#include <algorithm>
#include <ranges>

#include <fmt/ranges.h>

#include "protocol/profile/profile_fields.hpp"
#include "protocol/support/text.hpp"

namespace planar::protocol {
namespace {

constexpr int profile_format = 1;
constexpr std::size_t most_commands = 512;

Kind read_kind(ProfileFields& fields, Kind first, Kind last) {
  const auto name = fields.text("kind");
  std::vector<std::string> names;
  for (auto i = static_cast<int>(first); i <= static_cast<int>(last); ++i) {
    if (names.emplace_back(name_of(Kind{i})) == name) return Kind{i};
  }
  fields.refuse(fmt::format("the kind {} is not one of {}", text::quoted(name), text::join(names)));
}

void read_range(ProfileFields& fields, Command& command, int lowest, int highest) {
  const auto& range = fields.required("range");
  if (!range.is_array() || range.size() != 2) fields.refuse("\"range\" must be [low, high]");
  command.low = fields.number_in(range[0], "range", lowest, highest);
  command.high = fields.number_in(range[1], "range", command.low, highest);
}

void read_values(ProfileFields& fields, Command& command) {
  switch (command.kind) {
    case Kind::on_off: command.options = {{"OFF", 0}, {"ON", 1}}; break;
    case Kind::days: command.high = 127; break;
    case Kind::pair: read_range(fields, command, 0, 15); break;
    case Kind::choice:
    case Kind::key: command.options = fields.options("values"); break;
    case Kind::text: command.length = static_cast<std::size_t>(fields.number("length", 1, 128)); break;
    case Kind::number:
      command.offset = fields.has("offset") ? fields.number("offset", -100'000, 100'000) : 0;
      read_range(fields, command, command.offset - 128, command.offset + 255);
      if (command.low < command.offset && command.high > command.offset + 127) {
        fields.refuse("\"range\" does not fit in one signed byte");
      }
      break;
    default: break;
  }
  if (command.kind == Kind::choice && fields.has("also_read"))
    command.also_read = fields.options("also_read");
  command.readable = !command.is_momentary();
  command.writable = !fields.flag("read_only") && command.kind != Kind::text && command.kind != Kind::mac;
}

std::vector<Kind> kinds_of_parts(Kind composite) {
  using enum Kind;
  switch (composite) {
    case clock:
    case clock_drift: return {number, number, number, number, number};
    case ipv4: return {number, number, number, number};
    case day_timer: return {days, days};
    case wall: return {pair, pair, on_off};
    default: return {number, number};
  }
}

class ProfileBuilder {
 public:
  explicit ProfileBuilder(std::string_view model) : model_(model) {}

  Profile build(const Json& json) && {
    ProfileFields fields(json, "the profile");
    if (fields.number("format", 1, 1'000'000) != profile_format)
      fields.refuse("its format needs a newer planar2mqtt");
    profile_.family = fields.text("family");
    profile_.manufacturer = fields.text_or("manufacturer", "Planar");
    profile_.models = fields.texts("models");
    profile_.obeys_every_id = fields.flag("obeys_every_id");

    add_entries(fields, "commands");
    if (fields.has("composites")) add_entries(fields, "composites");
    const auto* power = profile_.find(power_code);
    if (!power || power->kind != Kind::on_off || !power->writable) fields.refuse("it needs POW, as a switch");
    assign_default_roles();
    index_names();
    for (auto& command : profile_.commands) {
      link_reading(command);
      link_rereads(command);
    }

    profile_.identify_by = settings(fields, "identify_by");
    profile_.write_first = settings(fields, "write_first");
    profile_.fast_poll = settings(fields, "fast_poll");
    std::erase(profile_.fast_poll, power->index);
    profile_.fast_poll.insert(profile_.fast_poll.begin(), power->index);
    if (fields.has("wakes_with")) read_wake(fields);
    fields.refuse_other_keys();
    return std::move(profile_);
  }

 private:
  void add_entries(ProfileFields& fields, const std::string& key) {
    const auto& entries = fields.required(key);
    if (!entries.is_array() || entries.size() > most_commands) {
      fields.refuse(fmt::format("\"{}\" must be a list of up to {} entries", key, most_commands));
    }
    profile_.commands.reserve(profile_.commands.size() + entries.size());
    for (std::size_t i = 0; i < entries.size(); ++i) {
      ProfileFields entry(entries[i], fmt::format("entry {} of \"{}\"", i + 1, key));
      add_entry(entry, key == "composites");
    }
  }

  void add_entry(ProfileFields& fields, bool composite) {
    Command command;
    command.code = fields.text("code");
    fields.rename("command " + text::quoted(command.code));
    check_code(fields, command.code, composite);
    command.name = fields.text("name");
    command.kind =
        composite ? read_kind(fields, Kind::clock, Kind::wall) : read_kind(fields, Kind::on_off, Kind::mac);
    command.section = fields.text_or("section", "other");
    command.guarded = fields.flag("guarded");
    command.differs_by_maker = fields.flag("differs_by_maker");
    command.models = fields.texts("models");
    command.unit = fields.text_or("unit");
    command.icon = fields.text_or("icon");
    command.note = fields.text_or("note");
    command.prominent = fields.flag("prominent");
    if (fields.has("takes_seconds"))
      command.busy_time = std::chrono::seconds{fields.number("takes_seconds", 1, 20)};
    auto rereads = fields.texts("rereads");
    if (!command.icon.empty() && command.icon.find(':') == std::string::npos) {
      fields.refuse("\"icon\" must be like mdi:power");
    }
    if (!command.models.empty() && std::ranges::count(command.models, model_) == 0) return;

    if (composite) {
      read_parts(fields, command, rereads);
    } else {
      read_values(fields, command);
    }
    if (fields.has("role")) read_role(fields, command);
    fields.refuse_other_keys();
    command.index = profile_.commands.size();
    profile_.index_of[command.code] = command.index;
    profile_.commands.push_back(std::move(command));
    reread_sections_.push_back(std::move(rereads));
  }

  void check_code(const ProfileFields& fields, const std::string& code, bool composite) const {
    const auto allowed = [&](char c) { return is_code_character(c) || (composite && c == '_'); };
    if (!std::ranges::all_of(code, allowed) || (composite ? code.size() > 32 : code.size() != code_length)) {
      fields.refuse(composite ? "a code is up to 32 of A-Z, 0-9 and _" : "a code is three of A-Z and 0-9");
    }
    if (profile_.find(code)) fields.refuse("it is listed twice");
  }

  void read_role(ProfileFields& fields, Command& command) {
    const auto name = fields.text("role");
    role_is_given_.insert(command.code);
    if (name == "none") return;
    const auto info = std::ranges::find(roles(), name, &RoleInfo::name);
    if (info == roles().end()) {
      fields.refuse(fmt::format("the role {} is not one of none, {}", text::quoted(name),
                                fmt::join(roles() | std::views::transform(&RoleInfo::name), ", ")));
    }
    if (command.is_power()) fields.refuse("POW can have no role");
    if (command.kind != info->kind)
      fields.refuse(fmt::format("the role {} needs the kind {}", name, name_of(info->kind)));
    if (const auto* other = profile_.find(info->role))
      fields.refuse(fmt::format("{} has the role {} already", other->code, name));
    command.role = info->role;
  }

  // Gives each role that the profile has not assigned to the command that has it in Planar's manuals, such as
  // the volume to VOL, unless that command's entry has a "role" of its own.
  void assign_default_roles() {
    for (const auto& info : roles()) {
      const auto* command = profile_.find(info.default_code);
      if (command && !role_is_given_.contains(command->code) && !profile_.find(info.role))
        profile_.commands[command->index].role = info.role;
    }
  }

  // A name that two entries share names neither, since taking one would be a guess.
  void index_names() {
    std::set<std::string> shared;
    for (const auto& command : profile_.commands) {
      const auto [entry, is_new] =
          profile_.index_of_name.emplace(text::comparison_key(command.name), command.index);
      if (!is_new) shared.insert(entry->first);
    }
    for (const auto& name : shared) profile_.index_of_name.erase(name);
  }

  void read_parts(ProfileFields& fields, Command& command, std::vector<std::string>& rereads) {
    command.parts = settings(fields, "parts");
    const auto kinds = kinds_of_parts(command.kind);
    if (command.parts.size() != kinds.size())
      fields.refuse(fmt::format("it needs {} \"parts\"", kinds.size()));
    command.readable = command.kind != Kind::wall;
    command.writable = command.kind != Kind::clock_drift;
    for (std::size_t i = 0; i < kinds.size(); ++i) {
      auto& part = profile_.commands[command.parts[i]];
      if (part.kind != kinds[i] || part.offset != 0 || !part.writable) {
        fields.refuse(fmt::format("{} must be a writable {} with no offset", part.code, name_of(kinds[i])));
      }
      part.is_part = true;
      command.guarded = command.guarded || part.guarded;
      std::ranges::copy(reread_sections_[part.index], std::back_inserter(rereads));
    }
    command.low = profile_.commands[command.parts[0]].low;
    command.high = profile_.commands[command.parts[0]].high;
    if (command.kind == Kind::day_timer) {
      command.bit = fields.number("bit", 0, 6);
      command.options = {{"OFF", 0}, {"ON", 1}};
    }
  }

  void link_reading(Command& command) const {
    const auto whole = std::ranges::find_if(profile_.commands, [&](const Command& other) {
      return other.is_composite() && other.readable &&
             (other.parts == command.parts || std::ranges::count(other.parts, command.index) > 0);
    });
    command.read_with = whole == profile_.commands.end() ? command.index : whole->index;
  }

  void link_rereads(Command& command) const {
    const auto& sections = reread_sections_[command.index];
    for (const auto& section : sections) {
      if (section != "*" && std::ranges::count(profile_.commands, section, &Command::section) == 0) {
        throw ProfileError(
            fmt::format(R"(command "{}": "rereads" names the section {}, which has no command)", command.code,
                        text::quoted(section)));
      }
    }
    for (const auto& other : profile_.commands) {
      const bool named = std::ranges::count(sections, other.section) > 0 ||
                         (std::ranges::count(sections, "*") > 0 && other.writable);
      if (named && other.readable && other.index != command.index) command.rereads.push_back(other.index);
    }
  }

  void read_wake(ProfileFields& fields) {
    const auto& wake = fields.required("wakes_with");
    const auto* command = wake.is_object() && wake.size() == 1 ? profile_.find(wake.begin().key()) : nullptr;
    if (command && command->readable && !command->is_composite()) {
      const auto option = std::ranges::find(command->options, scalar_text(wake.front()), &Option::label);
      if (option != command->options.end()) profile_.wake = {command->index, *option};
    }
    if (!profile_.wake) fields.refuse("\"wakes_with\" must give one setting one of its labels");
  }

  std::vector<std::size_t> settings(ProfileFields& fields, const std::string& key) const {
    std::vector<std::size_t> indexes;
    for (const auto& code : fields.texts(key)) {
      const auto* command = profile_.find(code);
      if (!command || !command->readable || command->is_composite()) {
        fields.refuse(
            fmt::format("\"{}\" names {}, which is not a readable command", key, text::quoted(code)));
      }
      indexes.push_back(command->index);
    }
    return indexes;
  }

  std::string_view model_;
  Profile profile_;
  std::set<std::string> role_is_given_;  // the codes of the entries that have a "role"
  std::vector<std::vector<std::string>> reread_sections_;
};

}  // namespace

Expected<ProfilePtr> load_profile(std::string_view json, std::string_view model) {
  const auto parsed = parse_json(json);
  if (!parsed) return tl::unexpected(parsed.error());
  try {
    return std::make_shared<const Profile>(ProfileBuilder(model).build(*parsed));
  } catch (const ProfileError& error) {
    return fail("{}", error.what());
  }
}

}  // namespace planar::protocol
