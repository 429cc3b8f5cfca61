// Says in an installer's words why no display answers.
#pragma once

#include "app/probe/raw_line.hpp"

namespace planar::app {

struct NotFound {
  std::string symptom{};  // unreachable, hang-up, silence, echo or garbage
  std::string finding{};
  std::vector<std::string> likely_causes{};
};

NotFound explain_unreachable(const protocol::Address& address, const std::string& cause);
NotFound explain_silence();
// `is_noisy` where bytes that make no frame followed more than one read.
NotFound explain_no_reply(const protocol::Address& address, const RawLine& line, bool is_noisy);

}  // namespace planar::app
