#include "app/cli/shared/records.hpp"

#include <SQLiteCpp/Database.h>

#include "protocol/support/text.hpp"

namespace planar::app {
namespace {

// As many as a gateway has displays, so that a report is one table.
constexpr std::size_t rows_in_a_table = 20'000;

RowPrinter::Layout layout_of_columns(std::span<const std::string_view> columns) {
  RowPrinter::Layout layout{{}, [columns](const protocol::Json& row) {
                              std::vector<std::string> cells;
                              for (const auto column : columns) cells.push_back(cell_text(row, column));
                              return cells;
                            }};
  for (const auto column : columns) layout.heading.push_back(text::upper(column));
  return layout;
}

}  // namespace

void read_store(const std::filesystem::path& state_dir, const std::function<RowSource(Database&)>& source_of,
                const GatewayClient::OnRow& on_row) {
  if (state_dir.empty())
    throw std::runtime_error(
        "nothing is on record, since there is no state directory; add `state_dir` to the configuration, or "
        "give --state-dir");
  const auto file = state_dir / store_file_name;
  const auto explained = [&](const auto& step) {
    try {
      return step();
    } catch (const UsageError&) {
      throw;
    } catch (const std::filesystem::filesystem_error& error) {
      const bool is_denied = error.code() == std::errc::permission_denied;
      throw std::runtime_error(fmt::format("{} can't be read: {}{}", file.string(), error.code().message(),
                                           is_denied ? "; try sudo" : ""));
    } catch (...) {
      throw std::runtime_error(
          fmt::format("{} can't be read: {}", file.string(), StoreError::current().what()));
    }
  };
  auto connection = explained([&] { return open_to_read(file); });
  if (!connection) log::warning("no gateway has kept a store in {} yet", state_dir.string());
  Database database(connection ? std::move(connection) : open_in_memory());
  const auto source = explained([&] { return source_of(database); });
  while (auto rows = explained([&] { return source(database); })) {
    for (auto& row : *rows) on_row(std::move(row));
  }
}

void each_report_row(const ConfigSource& source, const Parameters& period,
                     const GatewayClient::OnRow& on_row) {
  const auto checked_period = or_refuse(parse_period(period, std::chrono::system_clock::now()));
  const GatewayClient gateway(source);
  if (gateway.is_reachable()) {
    gateway.each_row({"report", period}, on_row);
    return;
  }
  const auto source_of = [&](Database& database) {
    std::vector<ReportSubject> subjects;
    for (const auto& display : config_in_part(source, Extent::displays_too).displays)
      subjects.push_back(report_subject(display, {}));
    std::set<std::string> listed;
    for (const auto& subject : subjects) listed.insert(subject.id);
    for (const auto& unit : source.file.empty() ? database.latest_units() : std::vector<StoredUnit>{}) {
      if (!listed.contains(unit.id)) subjects.push_back({unit.id, unit.id, "", unit.place, unit.identity});
    }
    return report_rows(std::move(subjects), checked_period);
  };
  read_store(gateway.state_dir(), source_of, on_row);
}

RowPrinter::RowPrinter(Format format, std::span<const std::string_view> columns, std::optional<Layout> layout)
    : format_(format),
      writer_(format == Format::csv ? RowWriter::Form::csv : RowWriter::Form::json, columns),
      layout_(std::move(layout).value_or(layout_of_columns(columns))) {}

void RowPrinter::add(std::string row) {
  waiting_.push_back(std::move(row));
  if (++count_ % rows_in_a_table == 0) flush();
}

void RowPrinter::end() {
  flush();
  if (format_ != Format::text) print(writer_.end());
}

void RowPrinter::flush() {
  const auto rows = std::exchange(waiting_, {});
  if (format_ != Format::text) {
    print(writer_.add(rows));
  } else if (!rows.empty()) {
    Table table{layout_.heading};
    for (const auto& row : rows) table.push_back(layout_.cells_of(protocol::Json::parse(row)));
    print_table(table);
  }
}

std::string cell_text(const protocol::Json& row, std::string_view column) {
  const auto value = row.find(column);
  if (value == row.end() || value->is_null()) return "-";
  return value->is_number_float() ? fmt::format("{:.1f}", value->get<double>())
                                  : protocol::scalar_text(*value);
}

}  // namespace planar::app
