#include "app/web/site.hpp"

#include "app/web/page_files.hpp"

namespace planar::app {
namespace {

// For a spreadsheet, or many edits at once. A body is read before its sender is checked, so few may be that
// large.
constexpr std::size_t largest_body_for_site = std::size_t{1} << 20U;
constexpr long most_large_bodies = 4;

// The last directive makes the browser refuse to turn any string into markup.
std::string content_security_policy(const WebSettings& settings) {
  std::string ancestors = "'self'";
  for (const auto& origin : settings.frame_ancestors) ancestors.append(" ").append(origin);
  return fmt::format(
      "default-src 'self'; frame-ancestors {}; base-uri 'none'; form-action 'none'; object-src 'none'; "
      "require-trusted-types-for 'script'",
      ancestors);
}

}  // namespace

WebSite::WebSite(WebSettings settings, const TimerQueue& timers, Api& api)
    : read_only_(settings.read_only),
      content_security_policy_(content_security_policy(settings)),
      larger_body_(settings.manage ? std::make_shared<const std::size_t>(largest_body_for_site) : nullptr),
      access_(std::move(settings)),
      timers_(timers),
      api_(api) {}

HttpServer::Options WebSite::server_options() {
  return {.most_connections = most_connections,
          .largest_body = driver::largest_payload,
          .allow_larger_body =
              [this](std::string_view target) {
                return target.starts_with("/api/site") && larger_body_.use_count() <= most_large_bodies
                           ? larger_body_
                           : nullptr;
              },
          .headers = {{"Content-Security-Policy", content_security_policy_},
                      {"X-Content-Type-Options", "nosniff"},
                      {"Referrer-Policy", "same-origin"},
                      {"Cache-Control", "no-store"}},
          .handle = [this](const HttpRequest& request,
                           const ResponderPtr& responder) { handle(request, responder); }};
}

void WebSite::handle(const HttpRequest& request, const ResponderPtr& responder) {
  if (request.fault != HttpRequest::Fault::none) {
    responder->respond(
        request.fault == HttpRequest::Fault::too_large
            ? error_response(
                  413, "a request may have 32 KiB of headers and a body of 64 KiB, or of 1 MiB for api/site")
            : error_response(400, "this is not an HTTP request; for HTTPS, put a proxy in front"));
    return;
  }
  auto verdict = access_.judge(request, timers_.now());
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
  if (request.path.starts_with(Api::root)) {
    api_.route(request, {{driver::Source::web, access_.sender_of(request)}, read_only_}, responder);
  } else if (request.method != "GET") {
    responder->respond(wrong_method("GET, HEAD"));
  } else {
    responder->respond(page_file_for(request).value_or(error_response(404, "there is no such route")));
  }
}

}  // namespace planar::app
