// Lists what a gateway has on record: through its routes, or from its store while it is stopped.
#pragma once

#include "app/cli/shared/gateway_client.hpp"
#include "app/cli/shared/output.hpp"
#include "app/store/row_writer.hpp"

namespace planar::app {

// For a gateway that is not running. A store that has yet to be made counts as empty.
void read_store(const std::filesystem::path& state_dir, const std::function<RowSource(Database&)>& source_of,
                const GatewayClient::OnRow& on_row);

// The report's rows. `period` may have `from` and `to`.
void each_report_row(const ConfigSource& source, const Parameters& period,
                     const GatewayClient::OnRow& on_row);

// Prints rows as they come, so that a long history needs little memory.
class RowPrinter {
 public:
  // The text's own heading and cells, if those are not the columns.
  struct Layout {
    std::vector<std::string> heading;
    std::function<std::vector<std::string>(const protocol::Json&)> cells_of;
  };

  RowPrinter(Format format, std::span<const std::string_view> columns,
             std::optional<Layout> layout = std::nullopt);

  void add(std::string row);
  std::size_t count() const { return count_; }
  void end();

 private:
  void flush();

  Format format_;
  RowWriter writer_;
  Layout layout_;
  Rows waiting_;
  std::size_t count_ = 0;
};

// A value as a table shows it.
std::string cell_text(const protocol::Json& row, std::string_view column);

}  // namespace planar::app
