// Requests and results as text, which every front end reads and writes alike.
#pragma once

#include <span>

#include "driver/request/request.hpp"

namespace planar::driver {

inline constexpr std::size_t largest_payload = std::size_t{64} * 1024;
inline constexpr std::size_t longest_by = 100;

struct ParsedRequest {
  Outcome<Request> request;
  std::string request_id{};  // as JSON; empty where there is none
  std::string by{};          // what the sender says of itself
};

// `levels` are those of the topic or path after the id, the first being `set` or `get`.
ParsedRequest parse_request(std::span<const std::string_view> levels, std::string_view payload);

// `request_id` is JSON already, or empty.
std::string result_payload(std::string_view id, std::string_view request_id, const Result& result);

}  // namespace planar::driver
