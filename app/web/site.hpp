// Answers each request to the web page's port: it checks who is asking, and serves the page or a route.
#pragma once

#include "app/web/access.hpp"
#include "app/web/api.hpp"
#include "app/web/http_server.hpp"

namespace planar::app {

class WebSite {
 public:
  static constexpr std::size_t most_connections = 256;

  WebSite(WebSettings settings, const TimerQueue& timers, Api& api);

  // The server must be destroyed before this object.
  HttpServer::Options server_options();
  void handle(const HttpRequest& request, const ResponderPtr& responder);

 private:
  void route(const HttpRequest& request, const ResponderPtr& responder);

  bool read_only_;
  std::string content_security_policy_;
  std::shared_ptr<const std::size_t> larger_body_;  // null without `manage`
  Access access_;
  const TimerQueue& timers_;
  Api& api_;
};

}  // namespace planar::app
