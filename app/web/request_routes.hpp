// The routes that carry out a set or a get: on one display, a group, or a selection of displays. The requests
// take the same way as those from MQTT.
#pragma once

#include "app/web/http.hpp"
#include "mqtt/api/request_router.hpp"

namespace planar::app {

class RequestRoutes {
 public:
  RequestRoutes(mqtt::RequestRouter& router, const driver::Fleet& fleet) : router_(router), fleet_(fleet) {}

  // The request's path ends with `set` or `get`, and each id is known to the fleet.
  void to_display(const std::string& id, const HttpRequest& request, const ResponderPtr& responder);
  void to_group(const std::string& id, const HttpRequest& request, const ResponderPtr& responder);
  // The body is like {"displays": ["lobby"], "request": {"POW": "OFF"}}.
  void to_selection(const HttpRequest& request, const ResponderPtr& responder);

 private:
  // Empty, with the client told why, where the results might take too much memory.
  mqtt::RequestRouter::OnResult gather(const std::vector<std::string>& ids, const mqtt::ParsedRequest& parsed,
                                       const HttpRequest& request, const ResponderPtr& responder);

  mqtt::RequestRouter& router_;
  const driver::Fleet& fleet_;
  // Shared, since a reload may replace this object while results are still being gathered or sent.
  std::shared_ptr<std::size_t> bytes_reserved_ = std::make_shared<std::size_t>();
};

}  // namespace planar::app
