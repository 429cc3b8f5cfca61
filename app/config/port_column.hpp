// An inventory's column Port. A site's sheet often has one for the network switch's port, so it is taken for
// the TCP port only if every cell in it can be one.
#pragma once

#include <algorithm>

#include "app/files/csv_rows.hpp"
#include "app/files/node.hpp"
#include "protocol/link/address.hpp"
#include "protocol/support/log.hpp"
#include "protocol/support/text.hpp"

namespace planar::app {

class PortColumn {
 public:
  explicit PortColumn(const std::vector<std::string>& keys)
      : column_(static_cast<std::size_t>(std::ranges::find(keys, "port") - keys.begin())),
        is_in_header_(column_ < keys.size()) {
    if (std::ranges::count(keys, "port") > 1) objection_ = "there are two of them";
  }

  void note(const CsvRow& row, const std::shared_ptr<Node>& display) {
    if (!is_in_header_ || column_ >= row.cells.size() || row.cells[column_].empty() || !objection_.empty())
      return;
    const auto& cell = row.cells[column_];
    const auto port = parse_whole_number(cell).value_or(0);
    const auto* address = display->find("address");
    if (port != protocol::display_port && (port < 1024 || port > 65535)) {
      objection_ = fmt::format("{} on line {} is neither 23 nor from 1024 to 65535", text::quoted(cell),
                               display->line);
    } else if (address && has_other_port(address->scalar, static_cast<std::uint16_t>(port))) {
      objection_ = fmt::format("{} on line {} does not agree with the address", port, display->line);
    } else {
      cells_.emplace_back(display, cell);
    }
  }

  void add_to_displays(const std::string& source) const {
    if (!objection_.empty()) {
      log::warning("{}: the column Port is not taken for the TCP port, and is left alone: {}", source,
                   objection_);
      return;
    }
    for (const auto& [display, cell] : cells_) add_entry(*display, "port", cell);
  }

 private:
  static bool has_other_port(std::string_view address, std::uint16_t port) {
    const auto parsed = protocol::parse_display_address(address, port);
    return parsed && parsed->port != port;
  }

  std::size_t column_;
  bool is_in_header_;
  std::string objection_;
  std::vector<std::pair<std::shared_ptr<Node>, std::string>> cells_;
};

}  // namespace planar::app
