#include <boost/beast/http/parser.hpp>

#include "app/web/parsed_request.hpp"
#include "tests/fuzz/idle_gateway.hpp"
#include "tests/fuzz/targets.hpp"

namespace planar::testing {
namespace {

struct WebClient final : app::Responder {
  void respond(app::HttpResponse given) override {
    require(!response, "a request gets no second response");
    response = std::move(given);
  }
  void wake() override {}
  void call_later(Duration, std::function<void()>) override {
    require(false, "only a password causes delay");
  }

  std::optional<app::HttpResponse> response;
};

// The client hangs up after the bytes, which also ends a body.
app::HttpRequest request_in(std::string_view bytes) {
  namespace http = boost::beast::http;
  http::request_parser<http::string_body> parser;
  parser.body_limit(1024);
  boost::system::error_code error;
  while (!error && !parser.is_done()) {
    if (bytes.empty()) error = http::error::partial_message;
    if (!error) bytes.remove_prefix(parser.put(boost::asio::buffer(bytes), error));
  }
  const std::string target(parser.get().target());
  auto request = app::take_request(parser.get(), error, "127.0.0.1");
  require(request.path.find('?') == std::string::npos &&
              (target == request.path || target == request.path + '?' + request.query),
          "the path and the query make up the target");
  return request;
}

void check_body(app::HttpResponse response, IdleGateway& gateway) {
  bool has_ended = !response.more;
  while (!has_ended) {
    const auto piece = response.more();
    if (piece && piece->empty() && response.content_type == "text/event-stream") break;
    if (piece && piece->empty()) gateway.let_work_finish();
    has_ended = !piece;
    response.body += piece.value_or("");
  }
  require(has_ended != (response.content_type == "text/event-stream"), "every body ends, but that of events");
  if (response.content_type == "application/json")
    require(protocol::Json::accept(response.body), "a body that is called JSON is JSON");
  if (response.content_type != "application/x-ndjson") return;
  for (std::string_view lines = response.body; !lines.empty();)
    require(protocol::Json::accept(take_line(lines)), "each line of results is JSON");
}

}  // namespace

void fuzz_web_routes(std::string_view input) {
  static IdleGateway gateway;
  auto request = request_in(input);
  // Most inputs would otherwise end at the checks of access, which have a target of their own.
  request.headers.try_emplace("host", "localhost");
  const auto client = std::make_shared<WebClient>();
  gateway.site().handle(request, client);
  const bool reached_a_display = gateway.cancel_requests();

  require(client->response.has_value(), "every request gets a response");
  const auto status = client->response->status;
  require(status >= 200 && status < 500, "no request is the gateway's fault");
  require(request.fault == app::HttpRequest::Fault::none || status >= 400, "a broken request is refused");
  const bool is_post_of_json =
      request.method == "POST" &&
      text::lower(request.header("content-type")).find("application/json") != std::string::npos;
  // A job's response comes at its end, which here is that it is cancelled.
  const bool is_taken = status < 300 || (status == 409 && request.path.ends_with("/restore"));
  require(!reached_a_display || (is_taken && is_post_of_json) || request.path.ends_with("/backup"),
          "only a POST of JSON reaches a display, or the reads of a backup");
  check_body(std::move(*client->response), gateway);
}

}  // namespace planar::testing
