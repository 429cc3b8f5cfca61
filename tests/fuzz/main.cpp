// One program holds every target, since each would take as long to compile. FUZZ_TARGET picks one.
#include <cstdint>
#include <map>
#include <string>

#include "tests/fuzz/targets.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace planar::testing;
  static const std::map<std::string, void (*)(std::string_view)> targets{
      {"wire", fuzz_wire},          {"telnet", fuzz_telnet},         {"values", fuzz_values},
      {"messages", fuzz_messages},  {"json-files", fuzz_json_files}, {"config", fuzz_config},
      {"inventory", fuzz_inventory}};
  static const auto target = [] {
    const char* name = std::getenv("FUZZ_TARGET");
    require(name && targets.contains(name), "FUZZ_TARGET names a folder of tests/fuzz/corpus");
    return targets.at(name);
  }();
  target({reinterpret_cast<const char*>(data), size});
  return 0;
}
