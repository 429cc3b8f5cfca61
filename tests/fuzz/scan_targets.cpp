#include "app/probe/scan_targets.hpp"

#include <tuple>

#include "tests/fuzz/targets.hpp"

namespace planar::testing {
namespace {

std::vector<std::string> words_in(std::string_view line) {
  if (line.empty()) return {};
  const auto words = text::split(line, ',');
  return {words.begin(), words.end()};
}

}  // namespace

// The first line has the targets and the second the ports, each with commas between. Nothing is scanned.
void fuzz_scan_targets(std::string_view input) {
  const auto targets = words_in(take_line(input));
  auto addresses = app::expand_targets(targets, words_in(input));
  if (!addresses) {
    require(is_printable(addresses.error()), "a refusal is printable");
    return;
  }
  require(addresses->size() <= 65'536 && addresses->empty() == targets.empty(),
          "a scan has something to try, and not too much");
  if (addresses->empty()) return;
  for (const auto& end : {addresses->front(), addresses->back()})
    require(app::expand_targets({end.text()}, {}) == std::vector{end},
            "a result is a target for itself alone");
  const auto place = [](const protocol::Address& address) {
    return std::tie(address.port, address.location);
  };
  std::ranges::sort(*addresses, {}, place);
  require(std::ranges::adjacent_find(*addresses, {}, place) == addresses->end(), "no port is tried twice");
}

}  // namespace planar::testing
