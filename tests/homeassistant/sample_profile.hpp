// An invented profile, with what the built-in ones lack.
#pragma once

#include "protocol/profile/profile_loader.hpp"

namespace planar::homeassistant {

inline protocol::ProfilePtr sample_profile() {
  return protocol::load_profile(R"({
    "format": 1, "family": "kiosk", "manufacturer": "Acme", "models": ["K1"],
    "commands": [
      {"code": "POW", "name": "Strøm", "kind": "switch"},
      {"code": "VOL", "name": "音量", "kind": "number", "range": [10, 40]},
      {"code": "FAN", "name": "Fan", "kind": "choice", "values": {"Auto": 0, "900": 1}, "unit": "rpm",
       "read_only": true},
      {"code": "KEY", "name": "Key", "kind": "key", "values": {"上": 1, "下": 2}},
      {"code": "NPH", "name": "Nap hour", "kind": "number", "range": [0, 23]},
      {"code": "NPM", "name": "Nap minute", "kind": "number", "range": [0, 59]}
    ],
    "composites": [{"code": "NAP", "name": "Nap", "kind": "time", "parts": ["NPH", "NPM"]}]
  })",
                                "K1")
      .value();
}

}  // namespace planar::homeassistant
