// Turns what Beast has parsed into an HttpRequest. It does no I/O.
#pragma once

#include <boost/beast/http/message.hpp>
#include <boost/beast/http/string_body.hpp>

#include "app/web/http.hpp"

namespace planar::app {

// Takes the body out of `message`. `error` is the one that parsing ended with, if any.
HttpRequest take_request(boost::beast::http::request<boost::beast::http::string_body>& message,
                         boost::system::error_code error, std::string peer);

}  // namespace planar::app
