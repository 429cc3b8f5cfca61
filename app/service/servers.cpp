#include "app/service/servers.hpp"

#include "app/service/metrics.hpp"
#include "protocol/support/log.hpp"

namespace planar::app {
namespace {

constexpr std::size_t most_monitoring_connections = 16;
constexpr Duration between_tries_to_listen = 1s;

}  // namespace

void Servers::configure(const Config& config) {
  if (has_started_) {
    try_port(http_.key, config.http_listen);
    try_port(web_.key, config.web ? std::optional{config.web->listen} : std::nullopt);
  }
  const auto old_http = http_.address;
  const auto old_web = web_settings_;
  const auto old_web_address = web_.address;
  replace(config.http_listen, config.web);
  if (std::exchange(has_started_, true)) {
    auto outcome = http_.address == old_http ? Expected<void>{} : listen(http_);
    if (outcome && web_.address != old_web_address) outcome = listen(web_);
    if (!outcome) {
      replace(old_http, old_web);
      keep_listening();
      throw UsageError(outcome.error());
    }
  }
  keep_listening();
}

// This refuses most ports that can't be had before any client is dropped. One that we hold ourselves can be
// tried only once it has been let go.
void Servers::try_port(const std::string& key, const std::optional<protocol::Address>& address) const {
  const auto holds_it = [&](const Port& port) { return port.address && port.address->port == address->port; };
  if (address && !holds_it(http_) && !holds_it(web_)) or_refuse(HttpServer(io_, {}).listen(*address), key);
}

// An old server is closed before any new one listens, because it may hold the port that the new one needs.
// Closing it also ends the streams of those who had the old password.
void Servers::replace(const std::optional<protocol::Address>& http, const std::optional<WebSettings>& web) {
  if (http != http_.address) {
    http_ = {http_.key, http};
    const auto handle = [this](const HttpRequest& request, const ResponderPtr& responder) {
      responder->respond(monitoring_page(request));
    };
    if (http)
      http_.server = std::make_unique<HttpServer>(
          io_, HttpServer::Options{.most_connections = most_monitoring_connections,
                                   .largest_body = 1024,
                                   .headers = {{"Allow", "GET, HEAD"}},
                                   .handle = handle});
  }
  if (std::exchange(web_settings_, web) == web) return;
  web_ = {web_.key};
  site_.reset();
  if (!web) return;
  web_.address = web->listen;
  web_.server = std::make_unique<HttpServer>(io_, site_.emplace(*web, core_.timers(), api_).server_options());
}

Expected<void> Servers::listen(Port& port) {
  if (!port.server || port.is_listening) return {};
  if (const auto outcome = port.server->listen(*port.address); !outcome)
    return fail("{}: {}", port.key, outcome.error());
  port.is_listening = true;
  if (port.key == "web.listen") log::info("the web page is at http://{}/", port.address->text());
  return {};
}

void Servers::keep_listening() {
  auto& problems = core_.problems();
  for (auto* port : {&http_, &web_}) {
    if (const auto outcome = listen(*port)) {
      problems.resolve(driver::problem::not_listening, port->key);
    } else {
      problems.report({driver::problem::not_listening,
                       outcome.error() + "; the displays are served meanwhile, and the port is tried again"},
                      port->key);
      retry_.set_in(between_tries_to_listen);
    }
  }
}

HttpResponse Servers::monitoring_page(const HttpRequest& request) const {
  const auto text = [](unsigned status, std::string body) {
    return HttpResponse{status, "text/plain; version=0.0.4; charset=utf-8", std::move(body)};
  };
  const auto broker = feed_.facts().broker ? std::optional{feed_.facts().broker()} : std::nullopt;
  if (request.fault != HttpRequest::Fault::none && request.method != "POST")
    return text(400, "bad request: it must be HTTP, with at most 32 KiB of headers and 1 KiB of body\n");
  if (request.method != "GET") return text(405, "read-only\n");
  if (request.path == "/metrics") return text(200, metrics_text(core_, broker));
  if (request.path != "/healthz") return text(404, "there are /healthz and /metrics\n");
  return !broker || broker->connected ? text(200, "ok\n") : text(503, "not connected to the broker\n");
}

}  // namespace planar::app
