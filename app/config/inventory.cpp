#include "app/config/inventory.hpp"

#include <algorithm>
#include <optional>

#include "app/config/display_keys.hpp"
#include "app/config/port_column.hpp"
#include "app/files/csv_rows.hpp"
#include "protocol/support/log.hpp"
#include "protocol/support/text.hpp"

namespace planar::app {
namespace {

constexpr std::size_t last_line_for_header = 50;

struct Header {
  char separator = ',';
  std::size_t line = 0;
  std::vector<std::string> keys{};  // empty for a column that we don't know
  std::vector<std::string> titles{};
};

// The display key that a column's title means, such as monitor_id for `Monitor ID`. Empty if there is none.
std::string key_of_column(std::string_view title) {
  const auto& keys = display_key_names();
  const auto found = std::ranges::find(keys, text::comparison_key(text::replace_all(title, "\u00A0", "")),
                                       text::comparison_key);
  return found == keys.end() ? "" : *found;
}

// The first row that has both `id` and `address` is the header, and shows the separator. So a title or a
// `sep=` line above it does no harm.
std::optional<Header> find_header(std::string_view text) {
  std::string separators = ",;\t";
  const auto hint = text::lower(text.substr(text.starts_with('"') ? 1 : 0, 5));
  if (hint.starts_with("sep=") && hint.size() == 5) separators.insert(0, 1, hint.back());
  for (std::size_t number = 1; number <= last_line_for_header && !text.empty(); ++number) {
    for (const char separator : separators) {
      Header header{separator, number};
      (void)read_csv(text.substr(0, std::size_t{1} << 16U), separator, [&](const CsvRow& row) {
        if (row.line == 1) header.titles = row.cells;
        return false;
      });
      std::ranges::transform(header.titles, std::back_inserter(header.keys), key_of_column);
      if (std::ranges::count(header.keys, "id") > 0 && std::ranges::count(header.keys, "address") > 0)
        return header;
    }
    text.remove_prefix(std::min(text.find('\n'), text.size() - 1) + 1);
  }
  return std::nullopt;
}

void check_header(const Header& header, const Node& at) {
  std::vector<std::string> unknown;
  for (std::size_t i = 0; i < header.keys.size(); ++i) {
    const auto& key = header.keys[i];
    if (key.empty() && !header.titles[i].empty()) unknown.push_back(text::quoted(header.titles[i]));
    if (!key.empty() && key != "port" && std::ranges::count(header.keys, key) > 1)
      at.refuse(fmt::format("two columns are named {}", key));
  }
  if (!unknown.empty())
    log::info("{}: these columns are not display keys, and are left alone: {}", *at.source,
              text::join(unknown));
}

Node cell_node(const Node& row, const std::string& key, const std::string& cell) {
  const bool is_map = key == "hold" || key == "input_names";
  const bool is_list = key == "groups" || (key == "entities" && cell.find('|') != std::string::npos);
  if (!is_map && !is_list) return child_of(row, Node::Shape::scalar, cell);
  auto node = child_of(row, is_map ? Node::Shape::map : Node::Shape::list);
  for (const auto piece : text::split(cell, '|')) {
    const auto item = text::trim(piece);
    const auto parts = text::split_assignment(item);
    if (item.empty()) continue;
    if (!is_map) {
      node.items.push_back(
          std::make_shared<const Node>(child_of(row, Node::Shape::scalar, std::string(item))));
    } else if (!parts) {
      row.refuse(fmt::format("{} is written as KEY=VALUE|KEY=VALUE, not {}", key, text::quoted(cell)));
    } else {
      add_entry(node, std::string(text::trim(parts->first)), std::string(text::trim(parts->second)));
    }
  }
  return node;
}

// Whether a cell has swallowed a whole row. An unclosed quote in `"Hall` pairs up with a later one in
// `Screen 55"`, which is valid CSV, but no real value spans lines and has a whole row's separators.
bool holds_a_row(const Header& header, std::string_view cell) {
  return cell.find('\n') != std::string_view::npos &&
         std::ranges::count(cell, header.separator) + 1 >= std::ssize(header.keys);
}

Node row_node(const Header& header, const CsvRow& row, const Node& file) {
  Node display{.shape = Node::Shape::map, .source = file.source, .line = header.line + row.line - 1};
  for (std::size_t i = 0; i < row.cells.size(); ++i) {
    const auto& cell = row.cells[i];
    if (cell.empty()) continue;
    if (i >= header.keys.size()) {
      display.refuse(
          fmt::format("{} stands beyond the last column; put a cell that holds the separator in quotes",
                      text::quoted(cell)));
    }
    if (header.keys[i].empty() || header.keys[i] == "port") continue;
    if (holds_a_row(header, cell)) display.refuse("a cell runs on into the next row; is a quote not closed?");
    if (cell.size() > 1024)
      display.refuse(fmt::format("the cell for {} is too long; is a quote not closed?", header.keys[i]));
    add_entry(display, header.keys[i], cell_node(display, header.keys[i], cell));
  }
  return display;
}

}  // namespace

Node parse_inventory(std::string_view text, const std::string& source) {
  Node list{.shape = Node::Shape::list, .source = std::make_shared<const std::string>(source), .line = 1};
  const auto header = find_header(text);
  if (!header)
    list.refuse("no header row with the columns id and address, separated by commas, semicolons or tabs");
  for (; list.line < header->line; ++list.line) text.remove_prefix(text.find('\n') + 1);
  check_header(*header, list);

  std::size_t nodes = 0;
  PortColumn ports(header->keys);
  const auto read = read_csv(text, header->separator, [&](const CsvRow& row) {
    // Sheets that were pasted together repeat their header.
    if (row.cells == header->titles) return true;
    const auto display = std::make_shared<Node>(row_node(*header, row, list));
    for (const auto& entry : display->entries)
      nodes += 2 + entry.value->items.size() + 2 * entry.value->entries.size();
    if (nodes > most_nodes) display->refuse("the file holds too many values");
    if (display->entries.empty()) return true;
    ports.note(row, display);
    list.items.push_back(display);
    return list.items.size() <= most_displays;
  });
  if (!read)
    throw UsageError(fmt::format(
        "{}:{}: a quote opens a cell here and doesn't close it; inside quotes, write a quote as \"\"", source,
        header->line + read.error() - 1));
  ports.add_to_displays(source);
  return list;
}

}  // namespace planar::app
