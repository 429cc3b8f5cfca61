#include "app/config/sheet_repairs.hpp"

#include <algorithm>
#include <cctype>
#include <clocale>
#include <cwctype>

#include <boost/locale/utf.hpp>

#include "app/config/display_keys.hpp"
#include "app/config/id_from_name.hpp"
#include "mqtt/api/topics.hpp"
#include "protocol/support/log.hpp"
#include "protocol/support/text.hpp"

namespace planar::app {
namespace {

constexpr std::size_t most_named_in_a_warning = 20;

// What people and scanners write in a cell whose value they don't know.
bool is_placeholder(std::string_view cell) {
  static const auto words = text::split(
      "|0000|AUTO|DHCP|DYNAMIC|NA|NIL|NONE|NOTSET|NS|NULL|PENDING|STATIC|TBA|TBC|TBD|TODO|UNASSIGNED|UNKNOWN|"
      "X|XX|XXX|XXXX|\u2013|\u2014",
      '|');
  const auto word = text::comparison_key(text::collapse(cell, "[]()<>#/.?", ""));
  return !cell.empty() && !cell.starts_with('/') && std::ranges::count(words, word) > 0;
}

// Such as 192.0.2.x, or one with the letter O for a zero.
bool is_unfinished_ip(std::string_view cell) {
  const auto parts = text::split(cell, '.');
  const auto is_number = [](std::string_view part) { return text::whole_number(part).has_value(); };
  return parts.size() == 4 && std::ranges::count_if(parts, is_number) == 3 && parts.back().size() <= 3 &&
         cell.find_first_of(":/") == std::string_view::npos;
}

bool is_address(std::string_view cell) { return protocol::parse_display_address(cell).has_value(); }

// A single word, such as Riverside, may be a host or a place.
bool is_plainly_an_address(std::string_view cell) {
  return cell.find_first_of(".:/") != std::string_view::npos && !cell.ends_with('.') && is_address(cell);
}

std::string lower_in_any_script(std::string_view text) {
  static auto* const unicode = ::newlocale(LC_CTYPE_MASK, "C.UTF-8", nullptr);
  if (!unicode) return text::lower(text);
  std::string result;
  while (!text.empty()) {
    const auto lower = ::towlower_l(text::take_character(text).value_or(U' '), unicode);
    boost::locale::utf::utf_traits<char>::encode(lower, std::back_inserter(result));
  }
  return result;
}

// What an id loses, and yet may tell Floor 1 from Floor -1, or Zone A from Zone A+.
std::string punctuation_of(std::string_view name) {
  auto plain = text::replace_all(text::replace_all(name, "\u00A0", " "), "\u2013", "-");
  plain = text::collapse(plain, " ", "-");
  std::erase_if(plain, [](unsigned char c) { return std::ispunct(c) == 0; });
  return plain;
}

}  // namespace

std::vector<std::string> groups_in_cell(std::string_view cell) {
  const auto items = text::collapse(cell, "|,;", "|");
  std::vector<std::string> groups;
  for (const auto piece : text::split(items, '|')) {
    if (const auto group = text::trim(piece); !group.empty()) groups.emplace_back(group);
  }
  return groups;
}

SheetRepairs::SheetRepairs(InventoryHeader& header, std::string_view text, std::string source,
                           bool has_default_address)
    : header_(header), source_(std::move(source)) {
  auto rows = read_rows(text);
  if (header_.other_address) choose_address_column(rows, has_default_address);
  find_rows_without_address(rows);
  if (!header_.has("id")) find_useless_names(rows);
  choose_group_ids(rows);
}

bool SheetRepairs::mend(CsvRow& row) const {
  if (const auto name = certain_column("name"); name && name < row.cells.size()) {
    if (useless_names_.contains(row.cells[*name])) row.cells[*name].clear();
  }
  if (const auto place = certain_column("groups"); place && place < row.cells.size()) {
    auto& cell = row.cells[*place];
    auto groups = groups_in_cell(cell);
    for (auto& group : groups) {
      if (const auto found = group_ids_.find(group); found != group_ids_.end()) group = found->second;
    }
    // One that has swallowed the next row stays, so that it is refused.
    if (cell.find('\n') == std::string::npos) cell = text::join(groups, "|");
  }
  return !lines_left_out_.contains(row.line);
}

std::string SheetRepairs::Row::place() const { return text::lower(address) + port_and_monitor_id; }

SheetRepairs::Row SheetRepairs::read_row(const CsvRow& read) const {
  Row row{read.line};
  for (std::size_t place = 0; place < std::min(read.cells.size(), header_.columns.size()); ++place) {
    const auto& column = header_.columns[place];
    const auto& cell = read.cells[place];
    if (cell.size() > longest_cell) continue;
    if (!column.key.empty() && !column.is_guess && !cell.empty()) row.is_display = true;
    if (place == header_.other_address) row.other_address = cell;
    if (column.key == "address") row.address = cell;
    if (column.key == "name") row.name = cell;
    if (column.key == "groups" && !column.is_guess) row.groups = cell;
    if (column.key == "monitor_id" ||
        (column.key == "port" && (!column.is_guess || column.can_be_tcp_port(cell))))
      row.port_and_monitor_id.append(" ").append(cell);
  }
  return row;
}

// Faults of the CSV itself are left to the reading that follows.
SheetRepairs::Rows SheetRepairs::read_rows(std::string_view text) const {
  Rows rows;
  (void)read_csv(text, header_.separator, [&](const CsvRow& read) {
    if (header_.is_repeated_by(read.cells)) return true;
    if (auto row = read_row(read); row.is_display || !row.other_address.empty())
      rows.push_back(std::move(row));
    return rows.size() <= most_displays;
  });
  return rows;
}

// One slip in a sheet must not move every display, so it takes faults in half of the rows.
void SheetRepairs::choose_address_column(Rows& rows, bool has_default_address) {
  auto& named = header_.columns[certain_column("address").value()];
  auto& other = header_.columns[header_.other_address.value()];
  const auto agree = [](const Row& row) {
    return row.other_address.empty() || row.other_address == row.address;
  };
  if (std::ranges::all_of(rows, agree)) return;

  std::set<std::string> places;
  std::size_t displays = 0;
  std::size_t faults = 0;
  for (const auto& row : rows) {
    if (!row.is_display) continue;
    ++displays;
    const bool is_usable = row.address.empty() ? has_default_address : is_address(row.address);
    if (!is_usable || !places.insert(row.place()).second) ++faults;
  }
  if (faults == 0 || 2 * faults < displays ||
      std::ranges::any_of(rows, is_plainly_an_address, &Row::address)) {
    log::warning(
        "{}: the addresses are taken from the column {}, and not from {}; choose one with `displays: {{file: "
        "FILE, columns: {{address: {}}}}}`",
        source_, text::quoted(named.title), text::quoted(other.title), text::printable(other.title));
    return;
  }
  log::warning("{}: the addresses are taken from the column {}, since {} holds something else", source_,
               text::quoted(other.title), text::quoted(named.title));
  std::swap(named.key, other.key);
  for (auto& row : rows) row.address = std::move(row.other_address);
}

// A lone DHCP has always been taken for a host's name, and might be one.
void SheetRepairs::find_rows_without_address(const Rows& rows) {
  std::map<std::string, int> uses;
  for (const auto& row : rows) ++uses[row.place()];
  std::vector<std::string> kept;
  std::vector<std::string> left_out;
  for (const auto& row : rows) {
    const bool is_stand_in = is_placeholder(row.address);
    if (!is_stand_in && !is_unfinished_ip(row.address)) continue;
    const bool is_kept = uses[row.place()] == 1 && is_address(row.address);
    if (!is_kept && !is_stand_in) continue;  // it is refused later
    if (!is_kept) lines_left_out_.insert(row.line);
    (is_kept ? kept : left_out)
        .push_back(fmt::format("line {} ({})", header_.line + row.line - 1, text::quoted(row.address)));
  }
  if (!kept.empty())
    log::warning("{}: these rows seem to have no address yet, and the cell is taken for a host's name: {}",
                 source_, text::join_first(most_named_in_a_warning, kept));
  if (!left_out.empty())
    log::warning("{}: these rows have no address yet, and are left out: {}", source_,
                 text::join_first(most_named_in_a_warning, left_out));
}

void SheetRepairs::find_useless_names(const Rows& rows) {
  std::set<std::string> seen;
  for (const auto& row : rows) {
    if (is_placeholder(row.name) && !seen.insert(row.name).second) useless_names_.insert(row.name);
  }
}

// Spellings that differ in case, in accents or in a space for a hyphen are one group.
void SheetRepairs::choose_group_ids(const Rows& rows) {
  struct Group {
    std::string first_spelling;
    std::string id;
  };
  const auto id_of = [](const std::string& spelling) {
    return mqtt::is_valid_id(spelling) ? spelling : id_from_name(lower_in_any_script(spelling));
  };
  std::map<std::string, Group> groups;  // by their ids in lower case
  std::map<std::string, int> uses;      // of each id
  for (const auto& row : rows) {
    if (row.groups.find('\n') != std::string::npos) continue;
    for (const auto& spelling : groups_in_cell(row.groups)) {
      const auto& id = group_ids_.try_emplace(spelling, id_of(spelling)).first->second;
      auto& group = groups.try_emplace(text::lower(id), Group{spelling, id}).first->second;
      if (punctuation_of(group.first_spelling) != punctuation_of(spelling))
        throw UsageError(fmt::format(
            "{}:{}: the groups {} and {} would both get the id {}; spell them alike, or rename one", source_,
            header_.line + row.line - 1, text::quoted(group.first_spelling), text::quoted(spelling), id));
      // The commonest wins, so that one new row renames no group.
      const auto count = ++uses[id];
      if (count > uses[group.id]) group.id = id;
    }
  }

  std::vector<std::string> changes;
  for (auto& [spelling, id] : group_ids_) {
    id = groups.at(text::lower(id)).id;
    if (id != spelling) changes.push_back(fmt::format("{} is {}", text::quoted(spelling), id));
  }
  if (!changes.empty())
    log::warning("{}: as a group's id, {}; to choose an id, write it in the cells", source_,
                 text::join_first(most_named_in_a_warning, changes));
}

std::optional<std::size_t> SheetRepairs::certain_column(std::string_view key) const {
  const auto found = std::ranges::find(header_.columns, key, &InventoryColumn::key);
  if (found == header_.columns.end() || found->is_guess) return std::nullopt;
  return found - header_.columns.begin();
}

}  // namespace planar::app
