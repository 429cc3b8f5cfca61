// Reads an installer's spreadsheet, saved as CSV, as a list of displays.
#pragma once

#include <functional>

#include "app/config/inventory_header.hpp"

namespace planar::app {

class Inventory {
 public:
  // `source` names the file.
  Inventory(std::string_view text, const std::string& source, const ColumnTitles& titles = {},
            bool has_default_address = false);

  // Gives `read` the list of displays, with the columns that were guessed at. Where `read` throws UsageError
  // because of such a column, that is left alone with a warning, and `read` is given the list again.
  void read_with(const std::function<void(const Node& list)>& read) const;
  // As the sheet spells them, by their ids.
  const std::map<std::string, std::string>& group_names() const { return group_names_; }

 private:
  struct Guess {
    InventoryColumn column{};
    std::size_t place = 0;
    std::vector<std::pair<std::size_t, Node>> cells{};  // each with its display's place in the list
    std::string objection{};
  };
  using Guesses = std::vector<const Guess*>;

  void add_row(const InventoryHeader& header, std::size_t line, const std::vector<std::string>& cells);
  Node list_with(const Guesses& guesses) const;

  Node list_;
  std::vector<Guess> guesses_;  // the port's come first, since two displays may differ by their ports alone
  std::map<std::string, std::string> group_names_;
  std::size_t nodes_ = 0;
  std::size_t guessed_nodes_ = 0;
  bool makes_ids_from_addresses_ = false;
  bool has_warned_of_quote_ = false;
};

}  // namespace planar::app
