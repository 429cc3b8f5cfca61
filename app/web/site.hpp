// Answers each request to the web page's port: it checks who is asking, and finds the route.
#pragma once

#include "app/web/access.hpp"
#include "app/web/event_feed.hpp"
#include "app/web/http_server.hpp"
#include "app/web/request_routes.hpp"

namespace planar::app {

class WebSite {
 public:
  static constexpr std::size_t most_connections = 256;

  WebSite(WebSettings settings, driver::Core& core, EventFeed& feed);

  // The server must be destroyed before this object.
  HttpServer::Options server_options();
  void handle(const HttpRequest& request, const ResponderPtr& responder);

 private:
  using Levels = std::vector<std::string_view>;

  void route(const HttpRequest& request, const ResponderPtr& responder);
  std::optional<HttpResponse> get(const HttpRequest& request, const Levels& levels,
                                  const ResponderPtr& responder);
  std::optional<HttpResponse> refusal_of_post(const HttpRequest& request, const Levels& levels) const;
  HttpResponse list_displays() const;
  HttpResponse stream_events(const HttpRequest& request, const ResponderPtr& responder);

  bool read_only_;
  std::string content_security_policy_;
  Access access_;
  driver::Core& core_;
  const driver::Fleet& fleet_;
  EventFeed& feed_;
  RequestRoutes requests_;
};

}  // namespace planar::app
