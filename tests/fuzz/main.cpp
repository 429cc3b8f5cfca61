// One program holds every target, since each would take as long to compile. FUZZ_TARGET picks one.
#include <cstdint>
#include <map>
#include <string>
#include <vector>

#include <iconv.h>

#include "tests/fuzz/targets.hpp"

namespace {

// The C library loads an encoding from its file again and again, unless a converter for it stays open.
void keep_encodings_loaded() {
  static auto& converters = *new std::vector<iconv_t>;  // never freed, so that no leak is seen at exit
  for (const auto* name : {"UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE", "WINDOWS-1251", "WINDOWS-1252",
                           "WINDOWS-1258", "CP932", "CP949", "GBK"})
    converters.push_back(::iconv_open("UTF-8", name));
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace planar::testing;
  static const std::map<std::string, void (*)(std::string_view)> targets{
      {"addresses", fuzz_addresses},
      {"agenda", fuzz_agenda},
      {"config", fuzz_config},
      {"csv", fuzz_csv},
      {"directives", fuzz_directives},
      {"encodings", fuzz_encodings},
      {"inventory", fuzz_inventory},
      {"inventory-header", fuzz_inventory_header},
      {"json-files", fuzz_json_files},
      {"ledger", fuzz_ledger},
      {"messages", fuzz_messages},
      {"retained", fuzz_retained},
      {"scan-targets", fuzz_scan_targets},
      {"site-file", fuzz_site_file},
      {"site-routes", fuzz_site_routes},
      {"telnet", fuzz_telnet},
      {"values", fuzz_values},
      {"web-access", fuzz_web_access},
      {"web-routes", fuzz_web_routes},
      {"wire", fuzz_wire},
  };
  static const auto target = [] {
    const char* name = std::getenv("FUZZ_TARGET");
    require(name && targets.contains(name), "FUZZ_TARGET names a folder of tests/fuzz/corpus");
    keep_encodings_loaded();
    return targets.at(name);
  }();
  target({reinterpret_cast<const char*>(data), size});
  return 0;
}
