// What the routes have in common: who is asking, what a query says, and the plain responses.
#pragma once

#include <set>

#include "app/store/rows.hpp"
#include "app/web/http.hpp"

namespace planar::app {

// A client that accepts this type is sent each line of JSON as soon as there is one.
inline constexpr std::string_view json_lines = "application/x-ndjson";

struct Caller {
  driver::Origin origin;
  bool read_only = false;
};

// Routes under /api/ from a room that app/web/ may not include.
class MoreRoutes {
 public:
  virtual ~MoreRoutes() = default;

  // Returns whether the request was for one of them. `levels` are those of its path, after /api/.
  virtual bool route(const HttpRequest& request, const std::vector<std::string_view>& levels,
                     const Caller& caller, const ResponderPtr& responder) = 0;
};

// A form on another site can't send such a type as JSON or CSV, and a script there must first ask our leave.
std::optional<HttpResponse> refusal_of_other_type(const HttpRequest& request,
                                                  std::string_view type = "application/json");

// A parameter that is not `known` is an error, since a mistyped `dry_run` must not write.
Expected<Parameters> parse_query(std::string_view query, const std::vector<std::string>& known);
// The names of those that are on, as in `?dry_run` or `?dry_run=true`.
Expected<std::set<std::string>> parse_switches(const HttpRequest& request,
                                               const std::vector<std::string>& known);
std::string query_text(const Parameters& parameters);

HttpResponse json_response(const protocol::Json& json);
// A response with the JSON `{"message": …}`.
HttpResponse error_response(unsigned status, std::string_view message);
HttpResponse unknown_id(std::string_view kind, std::string_view id);
HttpResponse wrong_method(const std::string& allowed);

}  // namespace planar::app
