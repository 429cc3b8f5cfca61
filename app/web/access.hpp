// Decides who may use the page. It does no I/O.
#pragma once

#include "app/config/web_keys.hpp"
#include "app/web/responses.hpp"

namespace planar::app {

class Access {
 public:
  struct Verdict {
    std::optional<HttpResponse> refusal{};
    Duration delay{};  // before the request is answered, either way
  };

  explicit Access(WebSettings settings) : settings_(std::move(settings)) {}

  Verdict judge(const HttpRequest& request, Time now);
  // For the events that a request causes: its address, and the user's name if it has one.
  std::string sender_of(const HttpRequest& request) const;

 private:
  Verdict check_password(const HttpRequest& request, Time now);
  bool is_own_host(std::string_view host) const;
  bool is_own_origin(const HttpRequest& request) const;

  WebSettings settings_;
  std::map<std::string, Time> next_guess_at_;  // by peer
  Time last_warning_ = long_ago;
};

}  // namespace planar::app
