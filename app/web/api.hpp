// Finds the route for a request under /api/. The page and the command line each check who is asking first.
#pragma once

#include "app/web/backup_routes.hpp"
#include "app/web/event_feed.hpp"
#include "app/web/record_routes.hpp"
#include "app/web/request_routes.hpp"

namespace planar::app {

class Api {
 public:
  static constexpr std::string_view root = "/api/";

  Api(driver::Core& core, EventFeed& feed, Archivist& archivist, MoreRoutes* more_routes = nullptr)
      : core_(core),
        feed_(feed),
        records_(core, archivist),
        backups_(core, archivist),
        more_routes_(more_routes) {}

  // The request's path starts with `root`.
  void route(const HttpRequest& request, const Caller& caller, const ResponderPtr& responder);

 private:
  using Levels = std::vector<std::string_view>;

  std::optional<HttpResponse> refusal_of(const HttpRequest& request, const Levels& levels,
                                         const Caller& caller) const;
  void get(const HttpRequest& request, const Levels& levels, const Caller& caller,
           const ResponderPtr& responder);
  void post(const HttpRequest& request, const Levels& levels, const Caller& caller,
            const ResponderPtr& responder);
  HttpResponse describe_display(const HttpRequest& request, std::string_view id) const;
  HttpResponse list_displays() const;
  HttpResponse stream_events(const HttpRequest& request, const ResponderPtr& responder);

  driver::Core& core_;
  const driver::Fleet& fleet_ = core_.fleet();
  EventFeed& feed_;
  RequestRoutes requests_{core_, feed_.tickets()};
  RecordRoutes records_;
  BackupRoutes backups_;
  MoreRoutes* more_routes_;
};

}  // namespace planar::app
