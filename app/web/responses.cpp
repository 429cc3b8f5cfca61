#include "app/web/responses.hpp"

#include <algorithm>

#include "protocol/support/percent_encoding.hpp"
#include "protocol/support/text.hpp"

namespace planar::app {

std::optional<HttpResponse> refusal_of_other_type(const HttpRequest& request, std::string_view type) {
  const auto given = request.header("content-type");
  if (text::lower(text::trim(given.substr(0, given.find(';')))) == type) return std::nullopt;
  return error_response(415, fmt::format("the content type must be {}", type));
}

Expected<Parameters> parse_query(std::string_view query, const std::vector<std::string>& known) {
  Parameters parameters;
  for (const auto part : text::split(query, '&')) {
    if (part.empty()) continue;
    const auto [name, value] = text::split_assignment(part).value_or(std::pair{part, std::string_view{}});
    if (std::ranges::count(known, name) == 0)
      return fail("this route has no parameter {}; it takes {}", text::quoted(name), text::join(known));
    if (!parameters.emplace(name, text::percent_decoded(value)).second)
      return fail("{} is given twice", name);
  }
  return parameters;
}

Expected<std::set<std::string>> parse_switches(const HttpRequest& request,
                                               const std::vector<std::string>& known) {
  return parse_query(request.query, known)
      .and_then([](const Parameters& parameters) -> Expected<std::set<std::string>> {
        std::set<std::string> names;
        for (const auto& [name, value] : parameters) {
          if (value.empty() || value == "true" || value == "1") {
            names.insert(name);
          } else if (value != "false" && value != "0") {
            return fail("{} must be true or false, not {}", name, text::quoted(value));
          }
        }
        return names;
      });
}

std::string query_text(const Parameters& parameters) {
  std::string query;
  for (const auto& [name, value] : parameters)
    query.append(query.empty() ? "?" : "&").append(name).append("=").append(text::percent_encoded(value));
  return query;
}

HttpResponse json_response(const protocol::Json& json) {
  return {200, "application/json", protocol::to_text(json) + '\n'};
}

HttpResponse error_response(unsigned status, std::string_view message) {
  return {status, "application/json", protocol::to_text({{"message", message}}) + '\n'};
}

HttpResponse unknown_id(std::string_view kind, std::string_view id) {
  return error_response(404, fmt::format("this gateway has no {} {}", kind, text::quoted(id)));
}

HttpResponse wrong_method(const std::string& allowed) {
  auto response = error_response(405, "this route takes " + allowed);
  response.headers["Allow"] = allowed;
  return response;
}

}  // namespace planar::app
