// HTTP requests and responses as plain values, so that the code which answers needs neither Asio nor Beast.
#pragma once

#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <string>

#include "protocol/support/time.hpp"

namespace planar::app {

struct HttpRequest {
  enum class Fault { none, malformed, too_large };

  Fault fault = Fault::none;
  std::string peer{};    // the IP address that it came from, if any
  std::string method{};  // GET for a HEAD too
  std::string path{};
  std::string query{};
  std::map<std::string, std::string, std::less<>> headers{};  // by name, in lower case
  std::string body{};
  Time arrived = never;  // at this machine, which may be long before it was read

  std::string_view header(std::string_view name) const {
    const auto found = headers.find(name);
    return found == headers.end() ? std::string_view{} : found->second;
  }
};

// Gives the next piece of a long body, or nothing at its end. An empty piece means that there is none for
// now.
using MoreBody = std::function<std::optional<std::string>()>;

struct HttpResponse {
  unsigned status = 200;
  std::string content_type{};
  std::string body{};
  std::map<std::string, std::string> headers{};
  // It is asked only once the client has taken the last piece, so a slow client makes nothing pile up.
  MoreBody more{};
};

// The way back to one client. Every call does nothing once the client has gone.
class Responder {
 public:
  virtual ~Responder() = default;

  virtual void respond(HttpResponse response) = 0;
  // Asks the response's `more` again.
  virtual void wake() = 0;
  virtual void call_later(Duration delay, std::function<void()> action) = 0;
};

using ResponderPtr = std::shared_ptr<Responder>;

}  // namespace planar::app
