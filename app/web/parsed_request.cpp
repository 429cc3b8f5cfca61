#include "app/web/parsed_request.hpp"

#include <boost/beast/http/error.hpp>

#include "protocol/support/text.hpp"

namespace planar::app {

HttpRequest take_request(boost::beast::http::request<boost::beast::http::string_body>& message,
                         boost::system::error_code error, std::string peer) {
  namespace http = boost::beast::http;
  const std::string_view target = message.target();
  const auto query_at = std::min(target.find('?'), target.size());
  HttpRequest request{
      .peer = std::move(peer),
      .method = message.method() == http::verb::head ? "GET" : std::string(message.method_string()),
      .path = std::string(target.substr(0, query_at)),
      .query = std::string(target.substr(std::min(query_at + 1, target.size()))),
      .body = std::move(message.body())};
  for (const auto& field : message) {
    // A header that comes twice is joined as the standard says, and so matches no single value.
    const auto [entry, is_new] = request.headers.try_emplace(text::lower(field.name_string()));
    entry->second.append(is_new ? "" : ", ").append(field.value());
  }
  if (error) {
    const bool is_large = error == http::error::body_limit || error == http::error::header_limit ||
                          error == http::error::buffer_overflow;
    request.fault = is_large ? HttpRequest::Fault::too_large : HttpRequest::Fault::malformed;
  }
  return request;
}

}  // namespace planar::app
