// `planar2mqtt points` lists every data point, for whoever connects a building system.
#include <SQLiteCpp/Database.h>

#include "app/cli/command_line.hpp"
#include "app/cli/shared/options.hpp"
#include "app/cli/shared/records.hpp"
#include "app/points/point_list.hpp"
#include "protocol/support/text.hpp"

namespace planar::app {
namespace {

using protocol::Json;

// The list is still right without them, only shorter.
std::map<std::string, StoredUnit> units_on_record(const Config& config) {
  std::map<std::string, StoredUnit> units;
  if (config.state_dir.empty()) return units;
  const auto file = config.state_dir / store_file_name;
  try {
    auto connection = open_to_read(file);
    if (!connection) return units;
    for (const auto& unit : Database(std::move(connection)).latest_units()) units[unit.id] = unit;
  } catch (...) {
    log::warning("{} can't be read: {}", file.string(), StoreError::current().what());
  }
  return units;
}

// Such as OFF=0|ON=1.
std::string values_cell(const Json& values, std::string_view separator) {
  std::vector<std::string> pairs;
  for (const auto& [label, number] : values.items())
    pairs.push_back(number.is_null() ? label : fmt::format("{}={}", label, number.dump()));
  return text::join(pairs, separator);
}

std::vector<std::string> table_row(const Json& point) {
  const auto cell = [&](std::string_view column) { return cell_text(point, column); };
  const auto values = !point.at("values").is_null() ? values_cell(point.at("values"), " ")
                      : point.at("min").is_null()   ? cell("form")
                                                    : fmt::format("{} to {}", cell("min"), cell("max"));
  return {cell("id"),    cell("name"),
          cell("type"),  cell(point.at("read_number").is_null() ? "read" : "read_number"),
          cell("write"), values};
}

struct PointsOptions {
  ConfigSource source;
  Format format = Format::text;
};

int print_points(const PointsOptions& options) {
  if (options.source.file.empty()) throw UsageError("--config is required");
  const auto config = config_with_broker(options.source);
  const auto units = units_on_record(config);
  const KnownProfile known_profile = [&](const driver::Settings& display) -> protocol::ProfilePtr {
    const auto found = units.find(display.id);
    if (found == units.end() || found->second.place != display.place()) return nullptr;
    return protocol::find_profile(found->second.identity.family, found->second.identity.model);
  };
  std::vector<std::string> unknown;
  for (const auto& display : config.displays) {
    if (!display.profile && !known_profile(display)) unknown.push_back(display.id);
  }
  if (!unknown.empty())
    log::warning(
        "the model of {} is not known, so only the points and values that all models share are listed; set "
        "`model`, or run the gateway with a state directory while the display is on",
        text::join_first(3, unknown));

  RowPrinter printer(options.format, point_columns,
                     RowPrinter::Layout{{"ID", "NAME", "TYPE", "READ", "WRITE", "VALUES"}, table_row});
  each_point(config, known_profile, [&](Json point) {
    if (auto& values = point.at("values"); options.format == Format::csv && !values.is_null())
      values = values_cell(values, "|");
    printer.add(protocol::to_text(point));
  });
  printer.end();
  return exit_ok;
}

}  // namespace

void add_points_subcommand(Subcommands& subcommands) {
  const auto options = std::make_shared<PointsOptions>();
  auto& command = subcommands.add("points", "List the data points for a building system",
                                  [options] { return print_points(*options); });
  add_config_option(command, options->source);
  add_state_dir_option(command, options->source);
  add_json_and_csv_flags(command, options->format);
}

}  // namespace planar::app
