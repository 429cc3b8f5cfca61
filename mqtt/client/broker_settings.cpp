#include "mqtt/client/broker_settings.hpp"

#include <map>

#include "protocol/support/percent_encoding.hpp"
#include "protocol/support/text.hpp"

namespace planar::mqtt {
namespace {

// URLs are parsed by hand because Boost.URL refuses something that users write: a password with a bare `%`
// or a space in it.

// In `host:9001/a@b`, either the path has an @, or the password of the user `host` has a slash.
bool has_at_sign_after_a_host(std::string_view text) {
  const auto authority = text.substr(0, text.find_first_of("/?"));
  return text.find('@', authority.size()) != std::string_view::npos &&
         protocol::parse_address(authority.substr(authority.rfind('@') + 1));
}

}  // namespace

std::string BrokerUrl::websocket_target() const {
  std::string target;
  for (const char c : websocket_path() + (query.empty() ? "" : "?") + query) {
    // Paho takes the last of these in the whole URL for the end of the host.
    target += c == ':' ? "%3A" : c == ']' ? "%5D" : std::string(1, c);
  }
  return target;
}

Login login_for(const BrokerUrl& url, const BrokerSettings& settings) {
  return {url.username.empty() ? settings.username : url.username,
          url.password.empty() ? settings.password : url.password};
}

Expected<BrokerUrl> parse_broker_url(std::string_view text) {
  static const std::map<std::string, std::uint16_t> default_ports{
      {"mqtt", 1883}, {"mqtts", 8883}, {"ws", 80}, {"wss", 443}};
  text = text::trim(text);
  const auto scheme_end = text.find("://");
  BrokerUrl url{text::lower(text.substr(0, scheme_end))};
  if (scheme_end == std::string_view::npos || !default_ports.contains(url.scheme)) {
    return fail("a broker's URL starts with mqtt://, mqtts://, ws:// or wss://, as in mqtt://localhost:1883");
  }
  text.remove_prefix(scheme_end + 3);
  if (url.is_websocket() && has_at_sign_after_a_host(text)) {
    return fail(
        "it is unclear where this URL's host is; write an @ in its path or query as %40, and a / or ? in its "
        "user name or password as %2F or %3F");
  }
  if (const auto at = text.rfind('@'); at != std::string_view::npos) {
    const auto credentials = text.substr(0, at);
    const auto colon = credentials.find(':');
    url.username = text::percent_decoded(credentials.substr(0, colon));
    if (colon != std::string_view::npos) url.password = text::percent_decoded(credentials.substr(colon + 1));
    text.remove_prefix(at + 1);
  }
  const auto host = text.substr(0, text.find_first_of("/?"));
  const auto address = protocol::parse_address(host, default_ports.at(url.scheme));
  if (!address)
    return fail("a broker's URL needs a host name or address, and any port must be from 1 to 65535");
  // Paho leaves the brackets on an IPv6 address when it checks the certificate, so the check would fail.
  if (url.is_secure() && address->location.find(':') != std::string::npos)
    return fail("TLS can't verify an IPv6 address; give the broker's host name");
  url.address = *address;
  const auto target = text.substr(host.size());
  if (!url.is_websocket()) {
    if (!target.empty() && target != "/") return fail("only a ws:// or wss:// URL has a path");
    return url;
  }
  if (target.find(' ') != std::string::npos || text::printable(target) != target)
    return fail("a URL's path can't hold spaces or control characters");
  url.path = target.substr(0, target.find('?'));
  if (url.path.size() < target.size()) url.query = target.substr(url.path.size() + 1);
  return url;
}

}  // namespace planar::mqtt
