// The routes that carry out a set or a get: on one display, a group, or a selection of displays. The requests
// take the same way as those from MQTT. The response has their results, unless the request has a ticket.
#pragma once

#include "app/web/responses.hpp"
#include "app/web/tickets.hpp"
#include "driver/fleet/core.hpp"

namespace planar::app {

class RequestRoutes {
 public:
  RequestRoutes(driver::Core& core, Tickets& tickets) : core_(core), tickets_(tickets) {}

  // The request's path ends with `set` or `get`. `id` is that of a display or a group.
  void to_id(const std::string& id, const HttpRequest& request, const Caller& caller,
             const ResponderPtr& responder);
  // The body is like {"displays": ["lobby"], "request": {"POW": "OFF"}}.
  void to_selection(const HttpRequest& request, const Caller& caller, const ResponderPtr& responder);

 private:
  using OnResult = std::function<void(std::string_view id, const std::string& json)>;

  // `ids` are the displays that the order is for.
  void carry_out(driver::Order order, const std::vector<std::string>& ids, const HttpRequest& request,
                 const ResponderPtr& responder);
  void hand_over(driver::Order order, std::size_t displays, const HttpRequest& request, Responder& responder);
  // Empty, with the client told why, where the results might take too much memory.
  OnResult gather(const std::vector<std::string>& ids, const driver::ParsedRequest& parsed,
                  const HttpRequest& request, const ResponderPtr& responder);

  driver::Core& core_;
  Tickets& tickets_;
  const driver::Fleet& fleet_ = core_.fleet();
  // Shared, since a response may outlive this object.
  std::shared_ptr<std::size_t> bytes_reserved_ = std::make_shared<std::size_t>();
};

}  // namespace planar::app
