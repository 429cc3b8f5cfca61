#include "driver/backup/restore.hpp"

#include <algorithm>

#include "protocol/profile/catalog.hpp"
#include "protocol/profile/intent.hpp"
#include "protocol/support/text.hpp"

namespace planar::driver {
namespace {

using protocol::Command;
using protocol::Kind;
using protocol::Profile;

// Writing one setting can reset another, so the settings are compared with the backup in up to this many
// passes.
constexpr int most_passes = 3;

const Command* find_in_family(const Profile& profile, const std::string& code) {
  const auto* command = profile.find(code);
  for (const auto& model : protocol::models()) {
    if (!command && model.profile->family == profile.family) command = model.profile->find(code);
  }
  return command;
}

std::string reason_to_leave_out(const Command& command, const Profile& profile, RestoreOptions options) {
  if (profile.find(command.code) != &command) return "this model lacks it";
  const auto& whole = profile.commands[command.read_with];
  if (command.is_power() || whole.kind == Kind::clock) return "power and the clock are never restored";
  if (whole.role == protocol::Role::ip_address) return "two displays can't share an IP address";
  return command.guarded && !options.guarded ? "guarded; --force restores it" : "";
}

Outcome<Restored> check_setting(const Reading& setting, const Profile& profile, RestoreOptions options) {
  const auto* command = find_in_family(profile, setting.command);
  if (!command || !is_restorable(*command)) {
    return fail(ErrorCode::invalid_request, "{} is not a setting of the family {}",
                text::quoted(setting.command), profile.family);
  }
  Restored row{.command = command->code,
               .wanted = "None",
               .status = Restored::Status::left_out,
               .remark = "its value was outside the table"};
  // A label that is only ever read can't be written back either.
  if (!setting.value || std::ranges::count(command->also_read, *setting.value, &protocol::Option::label) >
                            std::ranges::count(command->options, *setting.value, &protocol::Option::label))
    return row;
  const auto intent = protocol::parse_intent(*command, *setting.value);
  if (!intent) return fail(ErrorCode::invalid_request, "{}", intent.error());
  const auto* bytes = std::get_if<protocol::Bytes>(&*intent);
  if (!bytes) return fail(ErrorCode::invalid_request, "{} needs a plain value", command->code);
  row.wanted = protocol::text_of(protocol::decode_value(*command, *bytes));
  row.remark = reason_to_leave_out(*command, profile, options);
  if (row.remark.empty()) row.status = Restored::Status::same;
  return row;
}

// The order of writing. Settings that reset others go first. Guarded settings go last, and the ones likeliest
// to cut the link go last of all.
std::pair<std::ptrdiff_t, std::ptrdiff_t> rank(const Restored& row, const Profile& profile) {
  const auto* command = profile.find(row.command);
  if (!command || !command->guarded) {
    return {0, std::ranges::find(profile.write_first, command ? command->index : 0) -
                   profile.write_first.begin()};
  }
  const auto place = -static_cast<std::ptrdiff_t>(command->index);
  if (command->is_composite()) return {1, place};
  return {command->role == protocol::Role::baud_rate ? 3 : 2, place};
}

// Returns whether it wrote. The read is fresh, since an earlier write may have changed this setting.
bool bring_in_line(const BlockingDisplay& display, Restored& row, bool may_write, RestoreOptions options) {
  const auto fail_row = [&](std::string remark) {
    row.status = Restored::Status::failed;
    row.remark = std::move(remark);
    return false;
  };
  const auto held = display.get(row.command);
  if (!held) return fail_row(held.error().message);
  const auto value = protocol::text_of(held->value);
  if (row.before.empty()) row.before = value;
  if (value == row.wanted) return false;
  if (options.dry_run) {
    row.status = Restored::Status::would_write;
    return false;
  }
  if (!may_write) return fail_row("it went back to " + value);
  const auto result = display.carry_out({Request::Verb::set_one, {{row.command, row.wanted}}});
  if (!result.ok()) return fail_row(result.errors.front().message);
  row.status = Restored::Status::written;
  if (const auto* command = display.state.profile().find(row.command); command && command->guarded)
    row.remark = command->note;
  return true;
}

}  // namespace

Outcome<std::vector<Restored>> restore(const BlockingDisplay& display, const Backup& backup,
                                       RestoreOptions options) {
  if (auto identified = display.identify(); !identified) return tl::unexpected(identified.error());
  const auto profile = display.state.shared_profile();
  if (backup.identity.family != profile->family) {
    return fail(ErrorCode::invalid_request,
                "the backup is of the family {}, and the display of the family {}",
                text::quoted(backup.identity.family), profile->family);
  }
  std::vector<Restored> rows;
  for (const auto& setting : backup.settings) {
    auto row = check_setting(setting, *profile, options);
    if (!row) return tl::unexpected(row.error());
    if (std::ranges::count(rows, row->command, &Restored::command) > 0)
      return fail(ErrorCode::invalid_request, "{} is given twice", row->command);
    rows.push_back(std::move(*row));
  }
  std::ranges::stable_sort(rows, {}, [&](const Restored& row) { return rank(row, *profile); });

  const auto run_pass = [&](bool guarded, bool may_write) {
    bool wrote = false;
    for (auto& row : rows) {
      if (row.status == Restored::Status::left_out || row.status == Restored::Status::failed ||
          profile->find(row.command)->guarded != guarded)
        continue;
      display.progress(static_cast<std::size_t>(&row - rows.data()) + 1, rows.size());
      wrote = bring_in_line(display, row, may_write, options) || wrote;
    }
    return wrote;
  };
  // Passes repeat until one writes nothing. That last pass has read back all that the earlier ones wrote.
  for (int pass = 1; run_pass(false, pass < most_passes);) ++pass;
  run_pass(true, true);
  return rows;
}

}  // namespace planar::driver
