// The gateway's two HTTP servers: that for monitoring, and the web page.
//
// At start, a port that can't be had is tried again and again while the displays are served, since its
// address may not be up yet. A reload to such a port is refused, and the old one stays.
#pragma once

#include "app/config/config.hpp"
#include "app/web/site.hpp"

namespace planar::app {

class Servers {
 public:
  Servers(boost::asio::io_context& io, driver::Core& core, EventFeed& feed, Api& api)
      : io_(io), core_(core), feed_(feed), api_(api) {}

  // After the first call it throws UsageError, with nothing changed, where a new port can't be had.
  void configure(const Config& config);

 private:
  struct Port {
    std::string key;  // in the configuration
    std::optional<protocol::Address> address{};
    std::unique_ptr<HttpServer> server{};
    bool is_listening = false;
  };

  void try_port(const std::string& key, const std::optional<protocol::Address>& address) const;
  void replace(const std::optional<protocol::Address>& http, const std::optional<WebSettings>& web);
  static Expected<void> listen(Port& port);
  void keep_listening();
  HttpResponse monitoring_page(const HttpRequest& request) const;

  boost::asio::io_context& io_;
  driver::Core& core_;
  EventFeed& feed_;
  Api& api_;
  bool has_started_ = false;
  std::optional<WebSettings> web_settings_;
  std::optional<WebSite> site_;
  Port http_{"http.listen"};
  Port web_{"web.listen"};
  Timer retry_{core_.timers(), [this] { keep_listening(); }};
};

}  // namespace planar::app
