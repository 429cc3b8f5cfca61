// Answers the command line, on the socket in the state directory. The socket's permissions say who may ask.
#pragma once

#include "app/web/api.hpp"
#include "app/web/http_server.hpp"

namespace planar::app {

// What the command line says with each request.
namespace command_header {
// The gateway that it means, where a configuration names one. Two configurations may have one state
// directory.
inline constexpr std::string_view gateway = "x-gateway";
// By the monotonic clock, in milliseconds. A Unix socket can't tell how long a request has waited in it.
inline constexpr std::string_view sent = "x-sent";
inline constexpr std::string_view user = "x-user";
}  // namespace command_header

inline constexpr unsigned status_of_another_gateway = 421;

// `gateway` is what the header of that name must be.
HttpServer::Options command_socket_options(Api& api, std::string gateway);

}  // namespace planar::app
