#include "app/config/inventory.hpp"

#include <algorithm>

#include "app/config/display_keys.hpp"
#include "app/config/id_from_name.hpp"
#include "app/config/sheet_repairs.hpp"
#include "protocol/support/log.hpp"
#include "protocol/support/text.hpp"

namespace planar::app {
namespace {

Node cell_node(const Node& row, const std::string& key, const std::string& cell) {
  const bool is_map = key == "hold" || key == "input_names";
  const bool is_list = key == "groups" || key == "baseline" ||
                       ((key == "entities" || key == "states") && cell.find('|') != std::string::npos);
  if (!is_map && !is_list) return child_of(row, Node::Shape::scalar, cell);
  auto node = child_of(row, is_map ? Node::Shape::map : Node::Shape::list);
  const auto add_item = [&](std::string_view item) {
    node.items.push_back(std::make_shared<const Node>(child_of(row, Node::Shape::scalar, std::string(item))));
  };
  if (key == "groups") {
    std::ranges::for_each(groups_in_cell(cell), add_item);
    return node;
  }
  for (const auto piece : text::split(cell, '|')) {
    const auto item = text::trim(piece);
    const auto parts = text::split_assignment(item);
    if (item.empty()) continue;
    if (!is_map) {
      add_item(item);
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
bool holds_a_row(const InventoryHeader& header, std::string_view cell) {
  return cell.find('\n') != std::string_view::npos &&
         std::ranges::count(cell, header.separator) + 1 >= std::ssize(header.columns);
}

// A note may span lines and hold many commas, but seldom has one on its last line too.
bool ends_like_a_row(const InventoryHeader& header, std::string_view cell) {
  return holds_a_row(header, cell) && cell.find(header.separator, cell.rfind('\n')) != std::string_view::npos;
}

Node checked_cell(const InventoryHeader& header, const Node& row, const std::string& key,
                  const std::string& cell) {
  if (holds_a_row(header, cell)) row.refuse("a cell runs on into the next row; is a quote not closed?");
  if (cell.size() > longest_cell)
    row.refuse(fmt::format("the cell for {} is too long; is a quote not closed?", key));
  return cell_node(row, key, cell);
}

std::size_t nodes_in_entry(const Node& value) { return 2 + value.items.size() + 2 * value.entries.size(); }

// It waits for the guessed columns, since the port is a part of it.
std::string id_from_place(const Node& display) {
  const auto* address = display.find("address");
  if (!address) display.refuse("a display needs an address");
  const auto* port = display.find("port");
  const auto id = id_from_address(address->value_or_refuse(
      protocol::parse_display_address(address->scalar, port ? read_port(*port) : protocol::display_port)));
  const auto* monitor_id = display.find("monitor_id");
  return monitor_id ? id_from_name(fmt::format("{} monitor {}", id, monitor_id->number("monitor_id", 0, 255)))
                    : id;
}

std::string objection_of(const std::function<void()>& action) {
  try {
    action();
  } catch (const UsageError& error) {
    return error.what();
  }
  return {};
}

}  // namespace

Inventory::Inventory(std::string_view text, const std::string& source, const ColumnTitles& titles,
                     bool has_default_address)
    : list_{.shape = Node::Shape::list, .source = std::make_shared<const std::string>(source), .line = 1} {
  auto header = read_inventory_header(text, titles, source);
  for (; list_.line < header.line; ++list_.line) text.remove_prefix(text.find('\n') + 1);
  const SheetRepairs repairs(header, text, source, has_default_address);
  for (const auto& [spelling, id] : repairs.group_ids()) group_names_.try_emplace(id, spelling);
  for (std::size_t place = 0; place < header.columns.size(); ++place) {
    if (header.columns[place].is_guess) guesses_.push_back({header.columns[place], place});
  }
  std::ranges::sort(guesses_, {}, [](const Guess& guess) {
    return std::tuple(guess.column.key != "port", guess.column.is_just_port(), guess.place);
  });

  const auto read = read_csv(text, header.separator, [&](CsvRow row) {
    if (!header.is_repeated_by(row.cells) && repairs.mend(row))
      add_row(header, header.line + row.line - 1, row.cells);
    return list_.items.size() <= most_displays;
  });
  if (!read)
    throw UsageError(fmt::format(
        "{}:{}: a quote opens a cell here and doesn't close it; inside quotes, write a quote as \"\"", source,
        header.line + read.error() - 1));
  const auto lacks_id = [](const Node::Ptr& display) { return !display->find("id"); };
  makes_ids_from_addresses_ = !header.has("id") && std::ranges::any_of(list_.items, lacks_id);
  if (makes_ids_from_addresses_) {
    log::warning(
        "{}: no column gives an id, so a display with no name gets one from its address, and a new address "
        "or a name changes its topics; to prevent that, add a column id",
        source);
  }
  if (!header.has("id") && !std::ranges::all_of(list_.items, lacks_id)) {
    log::warning(
        "{}: no column gives an id, so ids are made from the names, and renaming a display changes its "
        "topics; to prevent that, add a column id",
        source);
  }
}

void Inventory::add_row(const InventoryHeader& header, std::size_t line,
                        const std::vector<std::string>& cells) {
  Node display{.shape = Node::Shape::map, .source = list_.source, .line = line};
  for (std::size_t i = 0; i < cells.size(); ++i) {
    if (cells[i].empty()) continue;
    if (i >= header.columns.size()) {
      display.refuse(
          fmt::format("{} stands beyond the last column; put a cell that holds the separator in quotes",
                      text::quoted(cells[i])));
    }
    const auto& column = header.columns[i];
    if (column.key.empty() && ends_like_a_row(header, cells[i]) && !std::exchange(has_warned_of_quote_, true))
      log::warning("{}: a cell runs on into the next line; if a quote is not closed, a display is lost in it",
                   display.where());
    if (column.key.empty() || column.is_guess) continue;
    add_entry(display, column.key, checked_cell(header, display, column.key, cells[i]));
    nodes_ += nodes_in_entry(*display.entries.back().value);
  }
  if (nodes_ > most_nodes) display.refuse(too_many_nodes);
  if (display.entries.empty()) return;
  if (const auto* name = display.find("name"); name && !header.has("id"))
    add_entry(display, "id", id_from_name(name->label("name")));

  for (auto& guess : guesses_) {
    if (guess.place >= cells.size() || cells[guess.place].empty() || !guess.objection.empty()) continue;
    guess.objection = objection_of([&] {
      const auto& cell = cells[guess.place];
      if (!guess.column.can_be_tcp_port(cell))
        display.refuse(fmt::format("{} is neither 23 nor from 1024 to 65535", text::quoted(cell)));
      auto node = checked_cell(header, display, guess.column.key, cell);
      guessed_nodes_ += nodes_in_entry(node);
      if (guessed_nodes_ > most_nodes) display.refuse(too_many_nodes);
      guess.cells.emplace_back(list_.items.size(), std::move(node));
    });
  }
  list_.items.push_back(std::make_shared<const Node>(std::move(display)));
}

void Inventory::read_with(const std::function<void(const Node& list)>& read) const {
  const auto objection_to = [&](const Guesses& guesses) {
    return objection_of([&] { read(list_with(guesses)); });
  };
  Guesses hopeful;
  for (const auto& guess : guesses_) {
    if (!guess.objection.empty()) {
      warn_of_column(*list_.source, guess.column, guess.objection);
    } else if (!guess.cells.empty() && !hopeful.empty() && hopeful.back()->column.key == guess.column.key) {
      warn_of_column(*list_.source, guess.column, "there is a column " + hopeful.back()->column.title);
    } else if (!guess.cells.empty()) {
      hopeful.push_back(&guess);
    }
  }
  const auto first_objection = objection_to(hopeful);
  if (first_objection.empty()) return;
  if (hopeful.empty()) throw UsageError(first_objection);

  Guesses taken;
  std::vector<std::pair<const Guess*, std::string>> dropped;
  for (const auto* guess : hopeful) {
    taken.push_back(guess);
    if (auto objection = objection_to(taken); !objection.empty()) {
      dropped.emplace_back(guess, std::move(objection));
      taken.pop_back();
    }
  }
  // The file has a fault of its own. Without its ports, it might seem to have one address twice instead.
  if (const auto objection = objection_to(taken); !objection.empty())
    throw UsageError(hopeful.front()->column.key == "port" ? dropped.front().second : objection);
  for (const auto& [guess, objection] : dropped) warn_of_column(*list_.source, guess->column, objection);
}

Node Inventory::list_with(const Guesses& guesses) const {
  auto list = list_;
  for (const auto* guess : guesses) {
    for (const auto& [place, cell] : guess->cells) {
      auto display = std::make_shared<Node>(*list.items[place]);
      add_entry(*display, guess->column.key, cell);
      list.items[place] = std::move(display);
    }
  }
  for (auto& item : list.items) {
    if (!makes_ids_from_addresses_ || item->find("id")) continue;
    auto display = std::make_shared<Node>(*item);
    add_entry(*display, "id", id_from_place(*item));
    item = std::move(display);
  }
  return list;
}

}  // namespace planar::app
