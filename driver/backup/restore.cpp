#include "driver/backup/restore.hpp"

#include <algorithm>

#include "driver/request/request_plan.hpp"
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

std::string reason_to_leave_out(const Command& command, const std::string& value,
                                const DisplayClient& display, RestoreOptions options) {
  const auto& profile = *display.profile();
  if (profile.find(command.code) != &command) return "this model lacks it";
  const auto& whole = profile.commands[command.read_with];
  if (command.is_power() || whole.kind == Kind::clock) return "power and the clock are never restored";
  if (whole.role == protocol::Role::ip_address) return "two displays can't share an IP address";
  // On the command line alone, which polls nothing, --force is what allows them.
  if (command.guarded && !display.settings().allow_guarded && display.settings().poll != Duration{})
    return "guarded, and the display lacks allow_guarded";
  if (command.guarded && !options.guarded) return "guarded; --force restores it";
  const auto plan =
      plan_request({Request::Verb::set_one, {{command.code, value}}}, profile, display.settings());
  return !plan && plan.error().front().code == ErrorCode::held ? plan.error().front().message : "";
}

// For a setting from another family. Empty where its value means the same in this one.
std::string difference_in_meaning(const Reading& setting, const Profile& theirs, const Profile& ours) {
  const auto* was = find_in_family(theirs, setting.command);
  const auto* is = find_in_family(ours, setting.command);
  if (!was || !is) return "this family lacks it";
  if (was->name != is->name || was->kind != is->kind || was->low != is->low || was->high != is->high ||
      was->unit != is->unit)
    return "it has another meaning or scale in this family";
  const bool has_value = is->options.empty() || !setting.value ||
                         std::ranges::count(is->options, *setting.value, &protocol::Option::label) > 0;
  return has_value ? "" : "this family lacks that value";
}

Outcome<Restored> check_setting(const Reading& setting, const DisplayClient& display,
                                RestoreOptions options) {
  const auto& profile = *display.profile();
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
  row.remark = reason_to_leave_out(*command, row.wanted, display, options);
  if (row.remark.empty()) row.status = Restored::Status::same;
  return row;
}

// The order of writing. Settings that reset others go first. Guarded settings go last, and the ones likeliest
// to cut the link go last of all.
std::pair<std::ptrdiff_t, std::ptrdiff_t> rank(const Restored& row, const Profile& profile) {
  const auto* command = profile.find(row.command);
  if (!command || !command->guarded) return {0, profile.place_in_writing(command ? command->index : 0)};
  const auto place = -static_cast<std::ptrdiff_t>(command->index);
  if (command->is_composite()) return {1, place};
  return {command->role == protocol::Role::baud_rate ? 3 : 2, place};
}

Outcome<std::vector<Restored>> plan_rows(const DisplayClient& display, const Backup& backup,
                                         RestoreOptions options) {
  const auto& profile = *display.profile();
  const bool is_foreign = backup.identity.family != profile.family;
  const auto other_family = is_foreign ? protocol::find_family(backup.identity.family) : nullptr;
  if (is_foreign && !(options.common && other_family)) {
    return fail(ErrorCode::invalid_request,
                "the backup is of the family {}, and the display of the family {}{}",
                text::quoted(backup.identity.family), profile.family,
                other_family ? "; --common takes the settings that mean the same in both" : "");
  }
  std::vector<Restored> rows;
  for (const auto& setting : backup.settings) {
    const auto difference = is_foreign ? difference_in_meaning(setting, *other_family, profile) : "";
    auto row = difference.empty() ? check_setting(setting, display, options)
                                  : Restored{setting.command, "", protocol::text_of(setting.value),
                                             Restored::Status::left_out, difference};
    if (!row) return tl::unexpected(row.error());
    if (std::ranges::count(rows, row->command, &Restored::command) > 0)
      return fail(ErrorCode::invalid_request, "{} is given twice", row->command);
    rows.push_back(std::move(*row));
  }
  std::ranges::stable_sort(rows, {}, [&](const Restored& row) { return rank(row, profile); });
  return rows;
}

enum class Pass { plain, last_check, guarded };

// Returns whether it wrote. The read is fresh, since an earlier write may have changed this setting.
Task<bool> bring_in_line(DisplayClient& display, Restored& row, Pass pass, RestoreOptions options) {
  const auto fail_row = [&row](const Error& error) {
    row.status = Restored::Status::failed;
    row.remark = error.message;
    row.code = error.code;
    return false;
  };
  const auto held = co_await display.get(row.command);
  if (!held && row.before.empty()) co_return fail_row(held.error());
  if (!held) {
    // An earlier pass has found it right, or the display has confirmed its write.
    if (row.status == Restored::Status::written) row.remark = "not read back: " + held.error().message;
    co_return false;
  }
  const auto value = protocol::text_of(held->value);
  if (row.before.empty()) row.before = value;
  if (value == row.wanted) co_return false;
  if (options.dry_run) {
    row.status = Restored::Status::would_write;
    co_return false;
  }
  if (pass == Pass::last_check) co_return fail_row({ErrorCode::refused, "it went back to " + value});
  const auto written = co_await display.set(row.command, row.wanted);
  if (!written) co_return fail_row(written.error());
  row.status = Restored::Status::written;
  if (pass == Pass::guarded) row.remark = display.profile()->find(row.command)->note;
  co_return true;
}

Task<bool> run_pass(DisplayClient& display, std::vector<Restored>& rows, Pass pass, RestoreOptions options) {
  bool wrote = false;
  for (auto& row : rows) {
    if (row.status == Restored::Status::left_out || row.status == Restored::Status::failed ||
        display.profile()->find(row.command)->guarded != (pass == Pass::guarded))
      continue;
    display.show_progress(static_cast<std::size_t>(&row - rows.data()) + 1, rows.size());
    const bool wrote_this = co_await bring_in_line(display, row, pass, options);
    wrote = wrote || wrote_this;
  }
  co_return wrote;
}

}  // namespace

Task<Outcome<std::vector<Restored>>> restore(DisplayClient& display, Backup backup, RestoreOptions options) {
  const auto identified = co_await display.identify();
  if (!identified) co_return tl::unexpected(identified.error());
  auto rows = plan_rows(display, backup, options);
  if (!rows) co_return rows;
  // Passes repeat until one writes nothing. That last pass has read back all that the earlier ones wrote.
  bool wrote = true;
  for (int number = 1; wrote; ++number)
    wrote = co_await run_pass(display, *rows, number < most_passes ? Pass::plain : Pass::last_check, options);
  (void)co_await run_pass(display, *rows, Pass::guarded, options);
  co_return rows;
}

protocol::Json restored_json(std::vector<Restored> rows) {
  constexpr std::array outcomes{"same", "written", "would write", "left out", "failed"};
  std::ranges::stable_sort(rows, {},
                           [](const Restored& row) { return row.status == Restored::Status::left_out; });
  auto json = protocol::Json::array();
  for (const auto& row : rows) {
    json.push_back({{"command", row.command},
                    {"was", row.before},
                    {"backup", row.wanted},
                    {"outcome", outcomes.at(static_cast<std::size_t>(row.status))},
                    {"remark", row.remark}});
  }
  return json;
}

}  // namespace planar::driver
