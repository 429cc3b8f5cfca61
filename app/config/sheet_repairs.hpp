// Mends the faults of an inventory that only show across its rows, and warns of each. A sheet that opens as
// it is keeps its ids and addresses, and gets just the warnings.
#pragma once

#include <set>

#include "app/config/inventory_header.hpp"
#include "app/files/csv_rows.hpp"

namespace planar::app {

// The pieces of a cell under `groups`.
std::vector<std::string> groups_in_cell(std::string_view cell);

class SheetRepairs {
 public:
  // `text` starts with the header. This may give the address to the header's other column for it.
  SheetRepairs(InventoryHeader& header, std::string_view text, std::string source, bool has_default_address);

  // Returns false for a row that is left out.
  bool mend(CsvRow& row) const;
  const std::map<std::string, std::string>& group_ids() const { return group_ids_; }

 private:
  struct Row {
    std::size_t line = 0;  // counted from the header
    std::string address{};
    std::string other_address{};
    std::string port_and_monitor_id{};  // what tells displays with one address apart
    std::string name{};
    std::string groups{};
    bool is_display = false;  // as it is, and not just a spare address in the other column

    // No two displays may have the same.
    std::string place() const;
  };
  using Rows = std::vector<Row>;

  Row read_row(const CsvRow& read) const;
  Rows read_rows(std::string_view text) const;
  void choose_address_column(Rows& rows, bool has_default_address);
  void find_rows_without_address(const Rows& rows);
  void find_useless_names(const Rows& rows);
  void choose_group_ids(const Rows& rows);
  std::optional<std::size_t> certain_column(std::string_view key) const;

  InventoryHeader& header_;
  std::string source_;
  std::set<std::size_t> lines_left_out_;
  std::set<std::string> useless_names_;
  std::map<std::string, std::string> group_ids_;  // by their spellings
};

}  // namespace planar::app
