// What the routes have in common: who is asking, what a query says, and the plain responses.
#pragma once

#include "app/store/rows.hpp"
#include "app/web/http.hpp"

namespace planar::app {

// A client that accepts this type is sent each line of JSON as soon as there is one.
inline constexpr std::string_view json_lines = "application/x-ndjson";

struct Caller {
  driver::Origin origin;
  bool read_only = false;
};

// A parameter that is not `known` is an error, since a mistyped `dry_run` must not write.
Expected<Parameters> parse_query(std::string_view query, const std::vector<std::string>& known);
std::string query_text(const Parameters& parameters);

HttpResponse json_response(const protocol::Json& json);
// A response with the JSON `{"message": …}`.
HttpResponse error_response(unsigned status, std::string_view message);
HttpResponse unknown_id(std::string_view kind, std::string_view id);
HttpResponse wrong_method(const std::string& allowed);

}  // namespace planar::app
