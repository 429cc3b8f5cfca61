#include "app/config/inventory_header.hpp"

#include <algorithm>

#include "app/config/display_keys.hpp"
#include "app/files/csv_rows.hpp"
#include "protocol/support/log.hpp"
#include "protocol/support/text.hpp"

namespace planar::app {
namespace {

constexpr std::size_t last_line_for_header = 50;

using Titles = std::vector<std::string_view>;

struct UsualTitles {
  std::string_view key;
  Titles titles;
  // These count only where a sheet has none of the others, which released versions read alone.
  Titles rarer_titles{};
};

const Titles ip_titles{"IP",         "IP address",   "IPv4",         "IPv4 address",
                       "Primary IP", "Primary IPv4", "Management IP"};

// What installers, asset systems and network scanners call these columns.
const std::vector<UsualTitles>& usual_titles() {
  static const std::vector<UsualTitles> all{
      {"id", {"Display ID", "Device ID"}},
      {"name", {"Display name", "Device name"}, {"Asset name"}},
      {"address", {"IP", "IP address", "Host", "Hostname"}, ip_titles},
      {"area", {"Room", "Location"}},
      {"groups", {"Group"}},
      {"port", {"TCP port"}},
  };
  return all;
}

std::string title_key(std::string_view title) {
  return text::comparison_key(text::replace_all(title, "\u00A0", ""));
}

// The key that a title names outright, such as monitor_id for `Monitor ID`. Empty if there is none.
std::string key_named_by(std::string_view title, const ColumnTitles& titles) {
  const auto wanted = title_key(title);
  for (const auto& [key, given] : titles) {
    if (title_key(given) == wanted) return key;
  }
  static const auto keys = [] {
    std::map<std::string, std::string> by_title;
    for (const auto& key : display_key_names()) by_title[title_key(key)] = key;
    // A sheet may have had such a column before there were these keys, so only `columns` gives them.
    for (const auto* key : {"expected_serial", "baseline", "states"}) by_title.erase(title_key(key));
    return by_title;
  }();
  const auto found = keys.find(wanted);
  return found == keys.end() || titles.contains(found->second) ? "" : found->second;
}

std::vector<std::size_t> columns_titled(const Titles& titles, const InventoryHeader& header) {
  std::vector<std::size_t> found;
  for (std::size_t i = 0; i < header.columns.size(); ++i) {
    const auto& column = header.columns[i];
    if (column.key.empty() && std::ranges::count(titles, title_key(column.title), text::comparison_key) > 0)
      found.push_back(i);
  }
  return found;
}

// Gives `take` each of the first lines, as each separator would split it, until it returns true. So a title
// or a `sep=` line above the header does no harm.
std::optional<InventoryHeader> find_header(std::string_view text, const ColumnTitles& titles,
                                           const std::function<bool(const InventoryHeader&)>& take) {
  std::string separators = ",;\t";
  const auto hint = text::lower(text.substr(text.starts_with('"') ? 1 : 0, 5));
  if (hint.starts_with("sep=") && hint.size() == 5) separators.insert(0, 1, hint.back());
  for (std::size_t number = 1; number <= last_line_for_header && !text.empty(); ++number) {
    for (const char separator : separators) {
      InventoryHeader header{separator, number};
      (void)read_csv(text.substr(0, std::size_t{1} << 16U), separator, [&](const CsvRow& row) {
        if (row.line > 1) return false;
        for (const auto& title : row.cells) header.columns.push_back({title, key_named_by(title, titles)});
        return false;
      });
      if (take(header)) return header;
    }
    text.remove_prefix(std::min(text.find('\n'), text.size() - 1) + 1);
  }
  return std::nullopt;
}

bool names_id_and_address(const InventoryHeader& header) { return header.has("id") && header.has("address"); }

enum class Words { usual, rarer_too };

template <Words Taken>
bool suggests_a_display(const InventoryHeader& header) {
  const auto offers = [&](std::string_view key) {
    const auto& usual = *std::ranges::find(usual_titles(), key, &UsualTitles::key);
    return header.has(key) || !columns_titled(usual.titles, header).empty() ||
           (Taken == Words::rarer_too && !columns_titled(usual.rarer_titles, header).empty());
  };
  return offers("address") && (offers("id") || offers("name"));
}

bool suggests_a_scan(const InventoryHeader& header) { return !columns_titled(ip_titles, header).empty(); }

// A title such as `Name,Acme,Address,London` can look like a header, so one that follows it directly wins.
std::optional<InventoryHeader> find_usual_header(std::string_view text, const ColumnTitles& titles,
                                                 bool (*will_do)(const InventoryHeader&)) {
  const auto is_filled = [](const InventoryColumn& column) {
    return column.title.find_first_not_of(",;\t ") != std::string::npos;
  };
  std::optional<InventoryHeader> found;
  std::size_t last_filled_line = 0;
  find_header(text, titles, [&](const InventoryHeader& header) {
    if (found && found->line < last_filled_line && last_filled_line < header.line) return true;
    if (std::ranges::any_of(header.columns, is_filled)) last_filled_line = header.line;
    if (will_do(header) && (!found || found->line < header.line)) found = header;
    return false;
  });
  return found;
}

void take_usual_titles(InventoryHeader& header, const ColumnTitles& titles, const Node& at) {
  // A sheet with both of these opens without its other columns, so none of them may keep it from opening.
  const bool is_whole = names_id_and_address(header);
  for (const auto& [key, usual, rarer] : usual_titles()) {
    // Beside a column TCP port, the column Port is likely to be the switch's.
    const bool has_rival_port = key == "port" && header.has(key) && !titles.contains("port");
    // A scanner gives a host's name beside its IP address, where it finds one.
    const bool is_scan = key == "address" && !header.has("id") && !header.has("name");
    auto found = columns_titled(usual, header);
    const bool takes_rarer = found.empty() || (is_scan && found.size() > 1 && suggests_a_scan(header));
    if (takes_rarer) found = columns_titled(rarer, header);
    if (found.empty() || (header.has(key) && !has_rival_port)) continue;
    auto& first = header.columns[found.front()];
    if (found.size() == 1) {
      first.key = key;
      first.is_guess = is_whole || has_rival_port || (takes_rarer && key == "name" && header.has("id"));
      continue;
    }
    const auto doubt = fmt::format(
        "the columns {} and {} could both be the {}; choose one with `displays: {{file: FILE, columns: {{{}: "
        "{}}}}}`",
        text::quoted(first.title), text::quoted(header.columns[found[1]].title), key, key,
        text::printable(first.title));
    if (key == "id" || key == "address") at.refuse(doubt);
    log::warning("{}: {}. Both are left alone", at.where(), doubt);
  }
}

void check_named_columns(InventoryHeader& header, const ColumnTitles& titles, const Node& at) {
  for (const auto& [key, title] : titles) {
    if (!header.has(key))
      at.refuse(fmt::format("`columns` gives {} for the {}, and the header has no such column",
                            text::quoted(title), key));
  }
  for (auto& column : header.columns) {
    const auto key = column.key;
    if (key.empty()) continue;
    // Sites have columns with these two titles for purposes of their own.
    column.is_guess = (key == "port" || key == "entities") && !titles.contains(key);
    if (std::ranges::count(header.columns, key, &InventoryColumn::key) == 1) continue;
    if (!column.is_guess) at.refuse(fmt::format("two columns are named {}", key));
    warn_of_column(*at.source, column, "there are two of them");
    for (auto& other : header.columns) {
      if (other.key == key) other = {other.title};
    }
  }
}

void log_other_columns(const InventoryHeader& header, const std::string& source) {
  std::vector<std::string> others;
  for (std::size_t place = 0; place < header.columns.size(); ++place) {
    const auto& [title, key, is_guess] = header.columns[place];
    if (key.empty() && !title.empty() && title_key(title) != "PORT" && place != header.other_address)
      others.push_back(text::quoted(title));
  }
  if (!others.empty())
    log::info("{}: these columns are not display keys, and are left alone: {}", source, text::join(others));
}

[[noreturn]] void refuse_for_no_header(const ColumnTitles& titles, const std::string& source) {
  std::vector<std::string> given;
  for (const auto& [key, title] : titles) given.push_back(text::quoted(title));
  throw UsageError(fmt::format(
      "{}:1: no header row with the columns id and address, or usual names for them such as Display name and "
      "IP "
      "address, separated by commas, semicolons or tabs; {}",
      source,
      given.empty() ? "give other titles with `displays: {file: FILE, columns: {id: TITLE, address: TITLE}}`"
                    : "`columns` gives " + text::join(given)));
}

}  // namespace

void warn_of_column(const std::string& source, const InventoryColumn& column, std::string_view objection) {
  log::warning("{}: the column {} is not taken for the {}, and is left alone: {}", source, column.title,
               column.key == "port" ? "TCP port" : column.key, objection);
}

bool InventoryColumn::is_just_port() const { return key == "port" && title_key(title).starts_with("PORT"); }

bool InventoryColumn::can_be_tcp_port(std::string_view cell) const {
  const auto port = parse_whole_number(cell).value_or(0);
  return !is_just_port() || port == protocol::display_port || (port >= 1024 && port <= 65535);
}

bool InventoryHeader::is_repeated_by(const std::vector<std::string>& cells) const {
  return std::ranges::equal(cells, columns, {}, title_key,
                            [](const InventoryColumn& column) { return title_key(column.title); });
}

bool InventoryHeader::has(std::string_view key) const {
  return std::ranges::count(columns, key, &InventoryColumn::key) > 0;
}

InventoryHeader read_inventory_header(std::string_view text, const ColumnTitles& titles,
                                      const std::string& source) {
  auto header = find_header(text, titles, names_id_and_address);
  for (const auto will_do :
       {suggests_a_display<Words::usual>, suggests_a_display<Words::rarer_too>, suggests_a_scan}) {
    if (!header) header = find_usual_header(text, titles, will_do);
  }
  if (!header) refuse_for_no_header(titles, source);
  const Node at{.source = std::make_shared<const std::string>(source), .line = header->line};
  check_named_columns(*header, titles, at);
  if (const auto others = columns_titled(ip_titles, *header);
      !others.empty() && header->has("address") && !titles.contains("address"))
    header->other_address = others.front();
  take_usual_titles(*header, titles, at);
  log_other_columns(*header, source);
  return std::move(*header);
}

}  // namespace planar::app
