// The keys under `mqtt` that say where the broker is, and how to sign in to it.
#pragma once

#include <filesystem>

#include "app/files/node.hpp"
#include "mqtt/client/broker_settings.hpp"

namespace planar::app {

// Paths are relative to `folder`. No error repeats a password.
mqtt::BrokerSettings read_broker(const Node& mqtt, const std::filesystem::path& folder);

}  // namespace planar::app
