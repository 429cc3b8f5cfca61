#include "app/probe/scan.hpp"

#include <thread>

#include "app/probe/side_by_side.hpp"
#include "protocol/profile/catalog.hpp"
#include "protocol/profile/value.hpp"
#include "protocol/wire/pacer.hpp"

namespace planar::app {
namespace {

constexpr Duration scan_timeout = 1s;

using Finding = Expected<ScannedDisplay, NotFound>;

std::string read_text(RawLine& line, const protocol::Command& command, protocol::BaudAndId baud_and_id) {
  for (int tries = 0; tries < 2; ++tries) {
    line.wait(protocol::Pacer::widest);
    if (const auto reply = line.read(command, baud_and_id, scan_timeout))
      return protocol::decode_value(command, reply->data).value_or("");
  }
  return {};
}

Finding ask(const protocol::Address& address) {
  std::optional<RawLine> line;
  const auto found = look_for_display(line, {.address = address, .timeout = scan_timeout});
  if (!found) return tl::unexpected(found.error());
  ScannedDisplay display{found->address, found->on};
  if (!found->on) return display;
  for (const auto* command : protocol::model_name_commands()) {
    if (display.model.empty()) display.model = read_text(*line, *command, found->baud_and_id);
  }
  const auto* model = protocol::model_mentioned_in(display.model);
  if (model) display.model = model->name;
  const auto& profile = model ? model->profile : protocol::families().front();
  if (const auto* serial = profile->find(protocol::Role::serial_number))
    display.serial = read_text(*line, *serial, found->baud_and_id);
  return display;
}

}  // namespace

ScanResult ask_for_displays(const std::vector<protocol::Address>& addresses, std::size_t most_at_once,
                            const Progress& progress) {
  if (!addresses.empty()) std::this_thread::sleep_for(time_to_free_the_port);
  // Each port is asked by the same blocking search that `probe` makes, so each needs a thread.
  std::vector<Finding> findings(addresses.size());
  side_by_side(
      addresses.size(), most_at_once, [&](std::size_t place) { findings[place] = ask(addresses[place]); },
      progress);
  ScanResult result;
  for (std::size_t i = 0; i < addresses.size(); ++i) {
    if (auto& finding = findings[i]) {
      result.displays.push_back(std::move(*finding));
    } else {
      (finding.error().symptom == "unreachable" ? result.unreachable : result.silent)
          .push_back({addresses[i], finding.error()});
    }
  }
  return result;
}

}  // namespace planar::app
