#include "app/web/site.hpp"

#include "app/web/page_files.hpp"
#include "protocol/support/text.hpp"

namespace planar::app {
namespace {

// The last directive makes the browser refuse to turn any string into markup.
std::string content_security_policy(const WebSettings& settings) {
  std::string ancestors = "'self'";
  for (const auto& origin : settings.frame_ancestors) ancestors.append(" ").append(origin);
  return fmt::format(
      "default-src 'self'; frame-ancestors {}; base-uri 'none'; form-action 'none'; object-src 'none'; "
      "require-trusted-types-for 'script'",
      ancestors);
}

HttpResponse json_response(const protocol::Json& json) {
  return {200, "application/json", protocol::to_text(json) + '\n'};
}

HttpResponse unknown_id(std::string_view kind, std::string_view id) {
  return error_response(404, fmt::format("this gateway has no {} {}", kind, text::quoted(id)));
}

HttpResponse wrong_method(const std::string& allowed) {
  auto response = error_response(405, "this route takes " + allowed);
  response.headers["Allow"] = allowed;
  return response;
}

// The levels after /api/, or none.
std::vector<std::string_view> api_levels(std::string_view path) {
  constexpr std::string_view root = "/api/";
  return path.starts_with(root) ? text::split(path.substr(root.size()), '/')
                                : std::vector<std::string_view>{};
}

bool is_request_route(const std::vector<std::string_view>& levels) {
  if (levels.empty() || (levels.back() != "set" && levels.back() != "get")) return false;
  return levels.size() == 2 ? levels[0] == "selection"
                            : levels.size() == 3 && (levels[0] == "displays" || levels[0] == "groups");
}

}  // namespace

WebSite::WebSite(WebSettings settings, driver::Core& core, EventFeed& feed)
    : read_only_(settings.read_only),
      content_security_policy_(content_security_policy(settings)),
      access_(std::move(settings)),
      core_(core),
      fleet_(core.fleet()),
      feed_(feed),
      requests_(core, feed.tickets()) {}

HttpServer::Options WebSite::server_options() {
  return {.most_connections = most_connections,
          .largest_body = driver::largest_payload,
          .headers = {{"Content-Security-Policy", content_security_policy_},
                      {"X-Content-Type-Options", "nosniff"},
                      {"Referrer-Policy", "same-origin"},
                      {"Cache-Control", "no-store"}},
          .handle = [this](const HttpRequest& request, const ResponderPtr& responder) {
            handle(request, responder);
          }};
}

void WebSite::handle(const HttpRequest& request, const ResponderPtr& responder) {
  if (request.fault != HttpRequest::Fault::none) {
    responder->respond(
        request.fault == HttpRequest::Fault::too_large
            ? error_response(413, "a request may have 32 KiB of headers and a body of 64 KiB")
            : error_response(400, "this is not an HTTP request; for HTTPS, put a proxy in front"));
    return;
  }
  auto verdict = access_.judge(request, core_.timers().now());
  const auto delay = verdict.delay;
  auto answer = [this, request, responder, refusal = std::move(verdict.refusal)] {
    if (refusal) responder->respond(*refusal);
    if (!refusal) route(request, responder);
  };
  if (delay == Duration{}) {
    answer();
  } else {
    responder->call_later(delay, std::move(answer));
  }
}

void WebSite::route(const HttpRequest& request, const ResponderPtr& responder) {
  const auto levels = api_levels(request.path);
  if (!is_request_route(levels)) {
    auto response = request.method == "GET" ? get(request, levels, responder) : wrong_method("GET, HEAD");
    responder->respond(std::move(response).value_or(error_response(404, "there is no such route")));
  } else if (auto refusal = refusal_of_post(request, levels)) {
    responder->respond(std::move(*refusal));
  } else if (levels[0] == "displays") {
    requests_.to_display(std::string(levels[1]), request, responder);
  } else if (levels[0] == "groups") {
    requests_.to_group(std::string(levels[1]), request, responder);
  } else {
    requests_.to_selection(request, responder);
  }
}

std::optional<HttpResponse> WebSite::get(const HttpRequest& request, const Levels& levels,
                                         const ResponderPtr& responder) {
  if (levels == Levels{"events"}) return stream_events(request, responder);
  if (levels == Levels{"gateway"}) return json_response(gateway_summary(feed_.facts(), core_));
  if (levels == Levels{"displays"}) return list_displays();
  if (levels.size() != 2 || levels[0] != "displays") return page_file_for(request);
  const auto* display = fleet_.find(levels[1]);
  if (!display) return unknown_id("display", levels[1]);
  auto json = display_details(fleet_, *display, feed_.failures());
  if (request.query != "commands=no") json["commands"] = commands_of(*display);
  return json_response(json);
}

std::optional<HttpResponse> WebSite::refusal_of_post(const HttpRequest& request, const Levels& levels) const {
  if (request.method != "POST") return wrong_method("POST");
  if (read_only_ && levels.back() == "set") return error_response(403, "the page is read-only");
  // A form on another site can't send this type, and a script there must first ask our leave.
  const auto type = request.header("content-type");
  if (text::lower(text::trim(type.substr(0, type.find(';')))) != "application/json")
    return error_response(415, "the content type must be application/json");
  if (levels[0] == "displays" && !fleet_.find(levels[1])) return unknown_id("display", levels[1]);
  if (levels[0] == "groups" && !fleet_.groups().contains(levels[1])) return unknown_id("group", levels[1]);
  return std::nullopt;
}

// The list goes by ids, since a reload may remove displays between two of its pieces.
HttpResponse WebSite::list_displays() const {
  std::deque<std::string> ids;
  for (const auto* display : fleet_.displays()) ids.push_back(display->id());
  auto more = [&fleet = fleet_, ids = std::move(ids), separator = "",
               has_ended = false]() mutable -> std::optional<std::string> {
    if (has_ended) return std::nullopt;
    std::string piece;
    for (std::size_t rows = 0; !ids.empty() && rows < EventFeed::rows_in_a_slice; ids.pop_front()) {
      const auto* display = fleet.find(ids.front());
      if (!display) continue;
      append_row(piece.append(std::exchange(separator, ",")), *display);
      ++rows;
    }
    has_ended = ids.empty();
    return has_ended ? piece + "]\n" : piece;
  };
  return {.content_type = "application/json", .body = "[", .more = std::move(more)};
}

HttpResponse WebSite::stream_events(const HttpRequest& request, const ResponderPtr& responder) {
  const auto wake = [client = std::weak_ptr(responder)] {
    if (const auto open = client.lock()) open->wake();
  };
  auto more =
      feed_.subscribe(wake, request.query == "tickets" ? EventFeed::Kind::page : EventFeed::Kind::plain);
  if (!more) {
    return error_response(503, fmt::format("{} browsers and programs are following this gateway already",
                                           EventFeed::most_readers));
  }
  return {.content_type = "text/event-stream", .more = std::move(more)};
}

}  // namespace planar::app
