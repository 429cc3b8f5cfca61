// The fuzz targets. Each takes any bytes.
#pragma once

#include <cstdio>
#include <cstdlib>
#include <string_view>

#include "protocol/support/text.hpp"

namespace planar::testing {

// Frames, both ways.
void fuzz_wire(std::string_view input);
// All that a converter may send, and the escaping of all that we may.
void fuzz_telnet(std::string_view input);
// Values, numbers, durations, addresses, URLs and text.
void fuzz_values(std::string_view input);
// All that comes from a broker.
void fuzz_messages(std::string_view input);
// Profiles and backups.
void fuzz_json_files(std::string_view input);
// Encodings, YAML and the configuration's keys.
void fuzz_config(std::string_view input);
void fuzz_inventory(std::string_view input);

inline bool is_utf8(std::string_view bytes) {
  while (!bytes.empty()) {
    if (!text::take_character(bytes)) return false;
  }
  return true;
}

inline void require(bool holds, const char* what) {
  if (holds) return;
  std::fprintf(stderr, "this does not hold: %s\n", what);
  std::abort();
}

}  // namespace planar::testing
