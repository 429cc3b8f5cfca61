// A response that tells of a job's progress, and ends with its result: as lines of JSON, or as server-sent
// events, which are all that Home Assistant's ingress passes on without waiting for the end.
#pragma once

#include "app/web/responses.hpp"

namespace planar::app {

class ProgressStream {
 public:
  static bool is_accepted_by(const HttpRequest& request);

  // It responds at once.
  ProgressStream(const HttpRequest& request, ResponderPtr responder);

  // It takes the place of any line that the client has yet to take.
  void send(const protocol::Json& line);
  void end_with(const protocol::Json& line);
  bool has_lost_client() const { return lines_.expired(); }

 private:
  struct Lines;

  bool sends_events_;
  ResponderPtr responder_;
  std::weak_ptr<Lines> lines_;  // the response has them, for as long as the client is there
};

}  // namespace planar::app
