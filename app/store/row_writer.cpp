#include "app/store/row_writer.hpp"

#include "app/files/csv_cells.hpp"
#include "protocol/support/text.hpp"

namespace planar::app {
namespace {

std::string cell_of(const protocol::Json& row, std::string_view column) {
  const auto value = row.find(column);
  if (value == row.end() || value->is_null()) return {};
  // After a quoted area, Gnumeric would take the slash of a serial port for the separator.
  if (column == "address" && value->get<std::string>().starts_with('/'))
    return quoted_cell(value->get<std::string>());
  // Such as `%` or `5=5|10=10`, which a point list's importer must get as they are.
  const bool is_plainly_text = (column == "unit" || column == "values" || column == "form") &&
                               value->get<std::string>().find_first_of("=+-@") != 0 &&
                               value->get<std::string>().find(';') == std::string::npos;
  const bool is_our_own = is_plainly_text || !value->is_string() || column == "time" || column == "read_at" ||
                          column == "address";
  return (is_our_own ? csv_cell : text_cell)(protocol::scalar_text(*value));
}

}  // namespace

std::string RowWriter::add(const Rows& rows) {
  auto text = begin();
  for (const auto& row : rows) {
    if (form_ == Form::json) {
      text.append(std::exchange(has_rows_, true) ? ",\n" : "\n").append(row);
    } else {
      const auto json = protocol::Json::parse(row);
      for (const auto& column : columns_)
        text.append(cell_of(json, column)).append(&column == &columns_.back() ? "\n" : ",");
    }
  }
  return text;
}

std::string RowWriter::end() { return begin().append(form_ == Form::csv ? "" : has_rows_ ? "\n]\n" : "]\n"); }

std::string RowWriter::break_off(std::string_view cause) const {
  const auto message = fmt::format("The rest is missing: {}", cause);
  return form_ == Form::csv ? text_cell(message) + '\n' : fmt::format(",\n{}\n", message);
}

std::string RowWriter::begin() {
  if (std::exchange(has_begun_, true)) return {};
  return form_ == Form::json ? "[" : text::join({columns_.begin(), columns_.end()}, ",") + '\n';
}

}  // namespace planar::app
