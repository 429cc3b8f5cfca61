// Turns the topic and payload of a set or a get into a request.
#pragma once

#include <span>

#include "driver/request/request.hpp"

namespace planar::mqtt {

inline constexpr std::size_t largest_payload = std::size_t{64} * 1024;

struct ParsedRequest {
  driver::Outcome<driver::Request> request;
  std::string request_id{};  // as JSON; empty where there is none
};

// `levels` are the topic's levels after the id, the first being `set` or `get`.
ParsedRequest parse_request(std::span<const std::string_view> levels, std::string_view payload);

}  // namespace planar::mqtt
