// The JSON that the page's routes give of displays and of the gateway. docs/http-api.md describes it.
#pragma once

#include <deque>

#include "driver/fleet/core.hpp"
#include "protocol/support/json_input.hpp"

namespace planar::app {

struct BrokerState {
  bool connected = false;
  std::string trouble{};
  std::size_t connections = 0;  // so far
};

struct GatewayFacts {
  std::string name{};
  bool read_only = false;
  bool is_managed = false;
  std::function<BrokerState()> broker{};  // empty for a gateway without one
};

// Its `values` are power, input, volume and mute, and those of `more_commands` that have been read. It is
// written as text, since building a JSON value for each of 10,000 displays would make the page slow to open.
void append_row(std::string& json, const driver::DisplayState& display,
                std::span<const std::size_t> more_commands = {});

// The row with every state, and with all else that is known but the model's commands.
protocol::Json display_details(const driver::Fleet& fleet, const driver::DisplayState& display,
                               const std::deque<driver::EventPtr>& failures);
protocol::Json commands_of(const driver::DisplayState& display);

// One display's result of a request with a ticket: its first error, in plain words. `display` is null if it
// is gone.
std::string result_for_page(std::string_view ticket, std::string_view id, const driver::DisplayState* display,
                            const driver::Result& result);

protocol::Json schedules_document(const driver::Automation& automation);
protocol::Json gateway_summary(const GatewayFacts& facts, driver::Core& core);

}  // namespace planar::app
