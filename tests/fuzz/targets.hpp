// The fuzz targets, and what they share. Each takes any bytes.
#pragma once

#include <algorithm>
#include <cstdio>
#include <cstdlib>
#include <string_view>

#include "protocol/support/text.hpp"

namespace planar::testing {

// Frames, both ways.
void fuzz_wire(std::string_view input);
// All that a converter may send, and the escaping of all that we may.
void fuzz_telnet(std::string_view input);
// Values, numbers, durations and text.
void fuzz_values(std::string_view input);
// The addresses of displays, and the URLs of brokers and of the page.
void fuzz_addresses(std::string_view input);
void fuzz_scan_targets(std::string_view input);
// Requests from a broker.
void fuzz_messages(std::string_view input);
// What the gateway reads back from a broker: info, snapshots and discovery documents.
void fuzz_retained(std::string_view input);
// Profiles and backups.
void fuzz_json_files(std::string_view input);
void fuzz_encodings(std::string_view input);
// YAML and the configuration's keys.
void fuzz_config(std::string_view input);
// Scenes and schedules in the configuration, and when their times fall.
void fuzz_agenda(std::string_view input);
// The value of OVERRIDE, and times of day.
void fuzz_directives(std::string_view input);
// What the store has of overrides and schedules.
void fuzz_ledger(std::string_view input);
// Rows and cells, as they are read, and as `scan` writes them.
void fuzz_csv(std::string_view input);
void fuzz_inventory_header(std::string_view input);
void fuzz_inventory(std::string_view input);
// Host, Origin and Authorization.
void fuzz_web_access(std::string_view input);
// HTTP requests, from their bytes to their responses.
void fuzz_web_routes(std::string_view input);
// site.json, and its export.
void fuzz_site_file(std::string_view input);
// The routes of `web.manage`.
void fuzz_site_routes(std::string_view input);

inline bool is_utf8(std::string_view bytes) {
  while (!bytes.empty()) {
    if (!text::take_character(bytes)) return false;
  }
  return true;
}

inline bool is_printable(std::string_view bytes) { return text::printable(bytes) == bytes; }

// Removes the first line from `input`, and returns it without its end.
inline std::string_view take_line(std::string_view& input) {
  const auto line = input.substr(0, input.find('\n'));
  input.remove_prefix(std::min(line.size() + 1, input.size()));
  return line;
}

inline void require(bool holds, const char* what) {
  if (holds) return;
  std::fprintf(stderr, "this does not hold: %s\n", what);
  std::abort();
}

}  // namespace planar::testing
