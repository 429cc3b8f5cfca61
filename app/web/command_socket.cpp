#include "app/web/command_socket.hpp"

#include <charconv>

namespace planar::app {
namespace {

constexpr std::size_t most_command_connections = 128;

Time time_sent(const HttpRequest& request) {
  const auto text = request.header(command_header::sent);
  const auto latest = request.arrived.time_since_epoch() / 1ms;
  auto milliseconds = latest;
  std::from_chars(text.data(), text.data() + text.size(), milliseconds);
  return Time{std::clamp<decltype(milliseconds)>(milliseconds, 0, latest) * 1ms};
}

}  // namespace

HttpServer::Options command_socket_options(Api& api, std::string gateway) {
  auto handle = [&api, gateway = std::move(gateway)](HttpRequest request, const ResponderPtr& responder) {
    const auto meant = request.header(command_header::gateway);
    if (request.fault != HttpRequest::Fault::none || !request.path.starts_with(Api::root)) {
      responder->respond(
          error_response(400, "this takes the routes under /api/, with a body of up to 64 KiB"));
    } else if (!meant.empty() && meant != gateway) {
      responder->respond(error_response(
          status_of_another_gateway,
          fmt::format("the state directory is that of the gateway {}, and the configuration is for {}",
                      gateway, meant)));
    } else {
      request.arrived = time_sent(request);
      api.route(request, {{driver::Source::cli, std::string(request.header(command_header::user))}},
                responder);
    }
  };
  return {.most_connections = most_command_connections,
          .largest_body = driver::largest_payload,
          .handle = std::move(handle)};
}

}  // namespace planar::app
