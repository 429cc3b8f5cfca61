// Finds an inventory's header row, and decides which display key each column holds.
#pragma once

#include <map>

#include "app/files/node.hpp"

namespace planar::app {

inline constexpr std::size_t longest_cell = 1024;

// The titles that the configuration gives to keys, under `columns`.
using ColumnTitles = std::map<std::string, std::string>;

struct InventoryColumn {
  std::string title{};
  std::string key{};  // empty for a column that is left alone
  // The title suggests the key, but the site may use the column for something else, as Port for a switch's.
  bool is_guess = false;

  // A column Port may be that of the network switch, whose ports have low numbers, or names such as Gi1/0/7.
  bool is_just_port() const;
  bool can_be_tcp_port(std::string_view cell) const;
};

struct InventoryHeader {
  char separator = ',';
  std::size_t line = 0;
  std::vector<InventoryColumn> columns{};

  // A column such as IP Address, beside one named Address that may well be a street's.
  std::optional<std::size_t> other_address{};

  bool has(std::string_view key) const;
  // Sheets that were pasted together repeat their header.
  bool is_repeated_by(const std::vector<std::string>& cells) const;
};

void warn_of_column(const std::string& source, const InventoryColumn& column, std::string_view objection);

// Logs the columns that are left alone. Throws UsageError where no row will do. `source` names the file.
InventoryHeader read_inventory_header(std::string_view text, const ColumnTitles& titles,
                                      const std::string& source);

}  // namespace planar::app
