// The ways in which a simulated display can misbehave. Each has been reported of some real display, converter
// or cable.
#pragma once

#include <optional>
#include <random>
#include <set>
#include <vector>

#include "protocol/support/expected.hpp"
#include "protocol/support/time.hpp"
#include "protocol/wire/frame.hpp"

namespace planar::simulator {

// A fault that hits one request, or every nth, and leaves the others alone.
struct Glitch {
  enum class Kind { drop_request, drop_reply, late_reply, cut_reply, hang_up };

  Kind kind = Kind::drop_reply;
  std::string code{};                         // empty for any command
  std::optional<protocol::FrameType> type{};  // empty for any type
  int skip = 0;                               // matching requests to let through first
  int every = 0;                              // then hit every nth matching request; 0 for just once
  Duration delay = 2s;                        // of a late reply
};

struct Faults {
  bool silent = false;
  bool sleeps_silently = false;  // in standby it hears nothing but POW ON
  bool repeats_type = false;     // a reply has the request's TYPE byte in place of 00
  bool trailing_cr = false;
  bool greeting = false;
  bool echo = false;
  bool bytewise = false;
  bool doubled = false;
  bool noise = false;
  bool odd_text = false;  // longer than the manual says, padded, and not ASCII
  bool hangs_up_after_reply = false;
  bool guarded_cuts_link = false;
  Duration hangs_up_when_idle{};
  Duration needs_gap{};
  int percent_lost = 0;  // of replies, at random
  std::minstd_rand chance{};
  std::optional<std::string> model_name{};
  std::set<std::string> lacks{};
  std::set<std::string> refuses{};
  std::vector<Glitch> glitches{};

  // The glitch that hits this request, if any. Each call counts as one request.
  std::optional<Glitch> glitch_for(const protocol::Frame& request);
};

// `text` is `NAME` or `NAME=VALUE`, as `simulate --fault` takes it.
Expected<void> switch_on(Faults& faults, std::string_view text);

std::string fault_names();

}  // namespace planar::simulator
