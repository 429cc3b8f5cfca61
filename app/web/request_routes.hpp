// The routes that carry out a set or a get: on one display, a group, or a selection of displays. The requests
// take the same way as those from MQTT.
#pragma once

#include "app/web/http.hpp"
#include "driver/fleet/core.hpp"

namespace planar::app {

class RequestRoutes {
 public:
  explicit RequestRoutes(driver::Core& core) : core_(core) {}

  // The request's path ends with `set` or `get`, and each id is known to the fleet.
  void to_display(const std::string& id, const HttpRequest& request, const ResponderPtr& responder);
  void to_group(const std::string& id, const HttpRequest& request, const ResponderPtr& responder);
  // The body is like {"displays": ["lobby"], "request": {"POW": "OFF"}}.
  void to_selection(const HttpRequest& request, const ResponderPtr& responder);

 private:
  using OnResult = std::function<void(std::string_view id, const std::string& json)>;

  void submit(driver::Order order, const HttpRequest& request, OnResult on_result);
  // Empty, with the client told why, where the results might take too much memory.
  OnResult gather(const std::vector<std::string>& ids, const driver::ParsedRequest& parsed,
                  const HttpRequest& request, const ResponderPtr& responder);

  driver::Core& core_;
  const driver::Fleet& fleet_ = core_.fleet();
  // Shared, since a reload may replace this object while results are still being gathered or sent.
  std::shared_ptr<std::size_t> bytes_reserved_ = std::make_shared<std::size_t>();
};

}  // namespace planar::app
