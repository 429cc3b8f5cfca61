#include "app/manage/edits.hpp"

#include "app/config/idle_entries.hpp"
#include "app/config/page_displays.hpp"
#include "app/manage/address_checks.hpp"
#include "protocol/support/log.hpp"
#include "protocol/support/text.hpp"

namespace planar::app {
namespace {

using protocol::Json;

// Room for a full sheet, with the groups that it adds and empties.
constexpr std::size_t most_edits = 10'000;

Expected<Edit> parse_edit(const Json& json) {
  const auto path =
      json.contains("entry") && json["entry"].is_string() ? json["entry"].get<std::string>() : "";
  const auto slash = path.find('/');
  const auto kind = entry_kind_named(path.substr(0, slash));
  const auto if_match = json.contains("if_match") ? json["if_match"] : Json{};
  if (!kind || slash == std::string::npos || !json.contains("keys") ||
      json.size() != (json.contains("if_match") ? 3U : 2U) || !(if_match.is_null() || if_match.is_string()))
    return fail(
        "each edit has an `entry` such as displays/lobby, its `keys` or null to remove it, and perhaps "
        "`if_match`");
  Edit edit{{*kind, path.substr(slash + 1)}};
  if (!json["keys"].is_null()) edit.keys = json["keys"];
  if (if_match.is_string()) edit.if_match = if_match.get<std::string>();
  return edit;
}

// What GET api/site gave can be sent back as it is.
Json keys_to_store(const Edit& edit) {
  auto keys = edit.entry.kind == EntryKind::displays ? Json{{"id", edit.entry.id}} : Json::object();
  for (const auto& [key, value] : edit.keys->items()) {
    if (key != "locked" && (!value.is_null() || edit.entry.kind == EntryKind::scenes))
      keys.emplace(key, Json(value));
  }
  return keys;
}

std::optional<Refusal> refusal_of_edit(const Edit& edit, const Config& config, const Json* before,
                                       const std::string& tag_of_site) {
  const auto& entry = edit.entry;
  // The page's own copy of a locked entry can be removed, which ends the problem that it is.
  if (config.basis->has(entry) && (edit.keys || !before))
    return Refusal::of(409, entry, "id",
                       fmt::format("{} is locked, since the configuration's file defines it", entry.words()));
  if (edit.if_match) {
    const auto names = [&](const std::string& tag) { return edit.if_match->find(tag) != std::string::npos; };
    if (edit.if_match->empty() && before)
      return Refusal::of(412, entry, "id", fmt::format("{} is there already", entry.words()));
    const bool is_as_seen = names(tag_of_site) ||
                            (before && (*edit.if_match == "*" || names(tag_of(protocol::to_text(*before)))));
    if (!edit.if_match->empty() && !is_as_seen)
      return Refusal::of(
          412, entry, "",
          fmt::format("someone has {} {} meanwhile", before ? "changed" : "removed", entry.words()));
  }
  if (!edit.keys)
    return before ? std::nullopt
                  : std::optional{Refusal::of(404, entry, "", fmt::format("{} is not there", entry.words()))};
  if (!edit.keys->is_object()) return Refusal::of(422, entry, "", "an entry must be an object of its keys");
  if (const auto id = edit.keys->find("id"); entry.kind == EntryKind::displays && id != edit.keys->end() &&
                                             !id->is_null() && protocol::scalar_text(*id) != entry.id)
    return Refusal::of(422, entry, "id",
                       "an id never changes, since topics and Home Assistant go by it; add a display with "
                       "the new id, and remove this one");
  return std::nullopt;
}

std::string describe_change(const EntryName& entry, const Json* before, const Json* after) {
  if (!before || !after) return fmt::format("{} {}", after ? "added" : "removed", entry.words());
  if (!before->is_object()) return "replaced " + entry.words();
  auto both = *before;
  both.update(*after);
  std::vector<std::string> keys;
  for (const auto& each : both.items()) {
    if (before->value(each.key(), Json{}) != after->value(each.key(), Json{})) keys.push_back(each.key());
  }
  return keys.empty() ? "" : fmt::format("changed {} of {}", text::join_first(10, keys), entry.words());
}

std::vector<std::string> take_entries_with_warnings(Config& config, const SiteFile& file,
                                                    const std::set<EntryName>& newcomers) {
  log::Capture capture;
  take_page_entries(config, file, newcomers);
  std::ranges::move(describe_idle_entries(config, std::chrono::system_clock::now()),
                    std::back_inserter(capture.lines));
  return std::move(capture.lines);
}

std::vector<std::string> without_earlier(std::vector<std::string> warnings, Config earlier,
                                         const SiteFile& file) {
  if (warnings.empty()) return warnings;
  const auto old = take_entries_with_warnings(earlier, file, {});
  std::erase_if(warnings, [&](const std::string& each) { return std::ranges::count(old, each) > 0; });
  return warnings;
}

std::string describe_harm(const SiteFault& fault) {
  const auto& mistake = fault.mistake;
  const auto whose = fault.is_the_pages ? fault.entry.words() : mistake.where;
  if (mistake.cause != Mistake::Cause::dangling)
    return fmt::format("{} would stop working: {}", whose, mistake.problem);
  if (fault.entry.kind == EntryKind::groups)
    return fmt::format("{} would have no member left, so remove it{} first", fault.entry.words(),
                       fault.is_the_pages ? "" : " from " + whose);
  return fmt::format("{} refers to {}, so change that first", whose, mistake.subject);
}

// An entry that works must not stop working because another was edited, and the next start must not fail.
// Where it would fail already, the site may be mended a step at a time.
void refuse_harm_to_others(Trial& trial, const Config& before, const SiteFile& file_before) {
  const auto identity_of = [](const SiteFault& fault) {
    return std::tuple(fault.entry, fault.is_the_pages, fault.is_the_pages ? "" : fault.mistake.subject);
  };
  std::set<std::tuple<EntryName, bool, std::string>> known;
  std::ranges::transform(before.faults, std::inserter(known, known.end()), identity_of);
  const bool could_start = fault_that_stops_a_start(before, *before.basis, file_before) == nullptr;
  const auto* fatal =
      could_start ? fault_that_stops_a_start(trial.config, *before.basis, trial.file) : nullptr;
  for (const auto& fault : trial.config.faults) {
    if (known.contains(identity_of(fault)) && &fault != fatal) continue;
    trial.refusals.push_back(Refusal::of(409, fault.entry, "", describe_harm(fault)));
  }
}

}  // namespace

Expected<std::vector<Edit>> parse_edits(std::string_view body) {
  const auto json = protocol::parse_json(body, {.most_values = 200'000});
  if (!json) return tl::unexpected(json.error());
  if (!json->contains("edits") || !(*json)["edits"].is_array() || json->size() != 1 ||
      (*json)["edits"].size() > most_edits)
    return fail(R"(the body must be like {{"edits": [...]}}, with 10,000 edits at most)");
  std::vector<Edit> edits;
  for (const auto& each : (*json)["edits"]) {
    auto edit = parse_edit(each);
    if (!edit) return tl::unexpected(edit.error());
    edits.push_back(std::move(*edit));
  }
  return edits;
}

std::string tag_of(std::string_view text) {
  return fmt::format(R"("{:016x}")", std::hash<std::string_view>{}(text));
}

Refusal Refusal::of(const SiteFault& fault) {
  const auto cause = fault.mistake.cause;
  const auto status = cause == Mistake::Cause::forbidden ? 403U
                      : cause == Mistake::Cause::locked  ? 409U
                                                         : 422U;
  // One that is not in the entry itself is in the configuration's `defaults`.
  const bool is_own = fault.mistake.where.starts_with(source_of_entry(fault.entry));
  return {status, fault.entry, fault.field(), is_own ? fault.mistake.problem : fault.mistake.what(),
          fault.mistake.what()};
}

Refusal Refusal::of(unsigned status, const EntryName& entry, std::string field, const std::string& words) {
  return {status, entry, std::move(field), words, words};
}

HttpResponse response_to(const std::vector<Refusal>& refusals) {
  Json json{{"message", refusals.front().message}, {"refusals", Json::array()}};
  for (const auto& each : refusals) {
    json["refusals"].push_back({{"status", each.status},
                                {"entry", each.entry.path()},
                                {"field", protocol::text_or_null(each.field)},
                                {"words", each.words}});
  }
  auto response = json_response(json);
  response.status = refusals.front().status;
  return response;
}

Trial try_edits(const Config& config, const std::vector<Edit>& edits, const protocol::HostLookup& lookup) {
  const auto file = SiteFile::parse(config.site_file.text).value();
  const auto tag_of_site = tag_of(config.site_file.text);
  Trial trial{file, config};
  std::set<EntryName> seen;
  std::set<EntryName> written;
  std::set<std::string> moved;
  for (const auto& edit : edits) {
    const auto* before = file.find(edit.entry);
    auto refusal = refusal_of_edit(edit, config, before, tag_of_site);
    if (!seen.insert(edit.entry).second)
      refusal = Refusal::of(422, edit.entry, "id", edit.entry.words() + " is given twice");
    if (refusal) {
      trial.refusals.push_back(std::move(*refusal));
      continue;
    }
    const auto keys = edit.keys ? keys_to_store(edit) : Json{};
    if (auto change = describe_change(edit.entry, before, edit.keys ? &keys : nullptr); !change.empty())
      trial.changes.push_back(std::move(change));
    if (!edit.keys) {
      trial.file.remove(edit.entry);
      continue;
    }
    trial.file.put(edit.entry, keys);
    written.insert(edit.entry);
    const auto differs = [&](const char* key) {
      return !before || before->value(key, Json{}) != keys.value(key, Json{});
    };
    if (edit.entry.kind == EntryKind::displays && (differs("address") || differs("port")))
      moved.insert(edit.entry.id);
  }

  trial.warnings =
      without_earlier(take_entries_with_warnings(trial.config, trial.file, written), config, file);
  trial.config.site_file = {trial.file.text()};
  for (const auto& fault : trial.config.faults) {
    if (fault.is_the_pages && written.contains(fault.entry)) trial.refusals.push_back(Refusal::of(fault));
  }
  for (const auto& fault : check_new_addresses(trial.config.displays, moved, lookup))
    trial.refusals.push_back(Refusal::of(fault));
  if (trial.refusals.empty()) refuse_harm_to_others(trial, config, file);
  return trial;
}

}  // namespace planar::app
