#include "app/manage/sheet_preview.hpp"

#include "app/config/id_from_name.hpp"
#include "app/config/inventory.hpp"
#include "app/config/page_displays.hpp"
#include "app/files/json_nodes.hpp"
#include "app/files/text_file.hpp"
#include "protocol/support/log.hpp"
#include "protocol/support/text.hpp"

namespace planar::app {
namespace {

using protocol::Json;

constexpr std::size_t most_rows = 5000;

std::vector<std::string> mistakes_in(const Node& list, const SiteBasis& basis) {
  const log::Capture unheard;
  auto reader = basis.reader;
  reader.know_of(std::nullopt);
  std::deque<driver::Settings> displays;
  DisplayClaims claims;
  std::vector<std::string> mistakes;
  for (const auto& row : list.items) {
    try {
      claims.add(displays.emplace_back(read_page_display(*row, reader, basis.reach)), {*row, *row, *row});
    } catch (const Mistake& mistake) {
      mistakes.emplace_back(mistake.what());
    }
  }
  return mistakes;
}

// An inventory is tried with and without the columns that it guesses at. Where some rows are wrong either
// way, the best try shows which.
Node rows_of_sheet(const Inventory& inventory, const SiteBasis& basis) {
  Node best;
  auto fewest = std::numeric_limits<std::size_t>::max();
  try {
    inventory.read_with([&](const Node& list) {
      const auto mistakes = mistakes_in(list, basis);
      if (mistakes.size() < fewest || mistakes.empty())
        std::tie(best, fewest) = std::pair{list, mistakes.size()};
      if (!mistakes.empty()) throw UsageError(mistakes.front());
    });
  } catch (const UsageError&) {
    if (best.shape == Node::Shape::nothing) throw;
  }
  if (best.items.size() > most_rows) throw UsageError("the page takes 5,000 rows at a time");
  return best;
}

// The closest match wins, since "Floor 1" and "Floor -1" make the same id.
const driver::GroupSettings* group_called(const std::string& name, const std::string& id,
                                          const std::vector<driver::GroupSettings>& groups) {
  const auto lower_name = text::lower(name);
  const auto lower_id = text::lower(id);
  const auto id_of_name = id_from_name(name);
  const driver::GroupSettings* best = nullptr;
  std::array<bool, 5> best_matches{};
  for (const auto& group : groups) {
    const std::array matches{group.id == name, group.name == name, text::lower(group.name) == lower_name,
                             text::lower(group.id) == lower_id, id_from_name(group.name) == id_of_name};
    if (matches <= best_matches) continue;
    best = &group;
    best_matches = matches;
  }
  return best;
}

// A sheet may call a group by the name that the page shows for it. The result is by the ids that the sheet
// makes.
std::map<std::string, std::string> listed_groups_meant(const Inventory& inventory, const Config& config) {
  std::map<std::string, std::string> meant;
  for (const auto& [id, name] : inventory.group_names()) {
    if (const auto* group = group_called(name, id, config.groups)) meant[id] = group->id;
  }
  return meant;
}

// A row for a display that is there changes only what the row has.
Edit edit_for_row(const Node& row, const SiteFile& page, const std::map<std::string, std::string>& groups) {
  const auto* id = row.find("id");
  Edit edit{{EntryKind::displays, id ? id->scalar : ""}, Json::object(), ""};
  if (const auto* before = page.find(edit.entry)) {
    edit.keys = *before;
    edit.if_match = tag_of(protocol::to_text(*before));
    if (row.find("address")) edit.keys->erase("port");
  }
  edit.keys->update(json_of_node(row));
  if (!row.find("groups")) return edit;
  for (auto& group : edit.keys->at("groups")) {
    if (const auto found = groups.find(protocol::scalar_text(group)); found != groups.end())
      group = found->second;
  }
  return edit;
}

Json preview_json(const Inventory& inventory, const Config& config, const protocol::HostLookup& lookup) {
  const auto rows = rows_of_sheet(inventory, *config.basis);
  const auto groups = listed_groups_meant(inventory, config);
  const auto page = SiteFile::parse(config.site_file.text).value();
  std::vector<Edit> edits;
  std::map<std::string, std::size_t> first_lines;
  auto json = Json::array();
  for (const auto& row : rows.items) {
    const auto edit = edit_for_row(*row, page, groups);
    const auto* before = page.find(edit.entry);
    const bool is_same = before && Json::diff(*before, *edit.keys).empty();
    json.push_back({{"line", row->line},
                    {"entry", edit.entry.path()},
                    {"keys", *edit.keys},
                    {"if_match", *edit.if_match},
                    {"outcome", is_same  ? "same"
                                : before ? "changed"
                                         : "new"}});
    const auto [first, is_first] = first_lines.try_emplace(edit.entry.id, row->line);
    if (is_first && !edit.entry.id.empty()) {
      edits.push_back(edit);
    } else {
      json.back().update(
          {{"outcome", "refused"},
           {"words", edit.entry.id.empty() ? "a display needs an id"
                                           : fmt::format("line {} has this id too", first->second)}});
    }
  }
  std::map<std::string, std::string> refused;
  for (const auto& refusal : try_edits(config, edits, lookup).refusals)
    refused.try_emplace(refusal.entry.path(), refusal.words);
  for (auto& row : json) {
    if (const auto found = refused.find(row["entry"].get<std::string>());
        found != refused.end() && !row.contains("words"))
      row.update({{"outcome", "refused"}, {"words", found->second}});
  }
  return json;
}

}  // namespace

HttpResponse preview_sheet(const Config& config, const std::string& bytes, const std::string& encoding,
                           const protocol::HostLookup& lookup) {
  try {
    const log::Capture remarks;
    const auto text =
        or_refuse(decode_text(bytes, {.name = encoding.empty() ? "" : or_refuse(encoding_named(encoding))}));
    const auto* defaults = config.basis->root.find("defaults");
    const Inventory inventory(text, "the sheet", {}, defaults && defaults->find("address"));
    auto rows = preview_json(inventory, config, lookup);
    return json_response(
        {{"rows", std::move(rows)}, {"group_names", inventory.group_names()}, {"remarks", remarks.lines}});
  } catch (const UsageError& error) {
    return error_response(422, error.what());
  }
}

}  // namespace planar::app
