// Writes rows, a few at a time, as a JSON list with a row on each line, or as a sheet.
#pragma once

#include <span>

#include "app/store/rows.hpp"

namespace planar::app {

class RowWriter {
 public:
  enum class Form { json, csv };

  RowWriter(Form form, std::span<const std::string_view> columns) : form_(form), columns_(columns) {}

  Form form() const { return form_; }
  // Each gives the next piece of the text.
  std::string add(const Rows& rows);
  std::string end();
  // In place of end(). A list is left open and a sheet says why, so that neither passes for whole.
  std::string break_off(std::string_view cause) const;

 private:
  std::string begin();

  Form form_;
  std::span<const std::string_view> columns_;
  bool has_begun_ = false;
  bool has_rows_ = false;
};

}  // namespace planar::app
