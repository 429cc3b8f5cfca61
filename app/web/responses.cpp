#include "app/web/responses.hpp"

#include <algorithm>
#include <cctype>
#include <charconv>

#include "protocol/support/text.hpp"

namespace planar::app {
namespace {

// A `+` stays as it is: no parameter has spaces, and a time's offset has that sign.
std::string percent_decoded(std::string_view text) {
  std::string decoded;
  while (!text.empty()) {
    unsigned char byte = 0;
    const bool is_escape = text.size() >= 3 && text.front() == '%' &&
                           std::from_chars(text.data() + 1, text.data() + 3, byte, 16).ptr == text.data() + 3;
    decoded += is_escape ? static_cast<char>(byte) : text.front();
    text.remove_prefix(is_escape ? 3 : 1);
  }
  return decoded;
}

}  // namespace

Expected<Parameters> parse_query(std::string_view query, const std::vector<std::string>& known) {
  Parameters parameters;
  for (const auto part : text::split(query, '&')) {
    if (part.empty()) continue;
    const auto [name, value] = text::split_assignment(part).value_or(std::pair{part, std::string_view{}});
    if (std::ranges::count(known, name) == 0)
      return fail("this route has no parameter {}; it takes {}", text::quoted(name), text::join(known));
    if (!parameters.emplace(name, percent_decoded(value)).second) return fail("{} is given twice", name);
  }
  return parameters;
}

std::string query_text(const Parameters& parameters) {
  std::string query;
  for (const auto& [name, value] : parameters) {
    query.append(query.empty() ? "?" : "&").append(name).append("=");
    for (const char c : value) {
      const auto byte = static_cast<unsigned char>(c);
      query += std::isalnum(byte) != 0 ? std::string(1, c) : fmt::format("%{:02X}", byte);
    }
  }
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
