// The broker's settings, in the form that Paho takes them.
#pragma once

#include <mqtt/connect_options.h>

#include "mqtt/client/paho/session.hpp"

namespace planar::mqtt {

std::string paho_uri(const BrokerUrl& url);
::mqtt::connect_options connect_options_for(const BrokerUrl& url, const BrokerSettings& settings,
                                            const Session::Offer& offer);

}  // namespace planar::mqtt
