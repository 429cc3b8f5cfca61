#include "mqtt/client/broker_settings.hpp"

#include <charconv>
#include <map>

#include "protocol/support/text.hpp"

namespace planar::mqtt {
namespace {

// URLs are parsed by hand because Boost.URL refuses something that users write: a password with a bare `%`
// or a space in it.
std::string percent_decoded(std::string_view text) {
  std::string result;
  for (std::size_t i = 0; i < text.size(); ++i) {
    unsigned char byte = 0;
    const auto digits = text.substr(i + 1, 2);
    const auto* end = digits.data() + digits.size();
    const bool escape =
        text[i] == '%' && digits.size() == 2 && std::from_chars(&digits.front(), end, byte, 16).ptr == end;
    result += escape ? static_cast<char>(byte) : text[i];
    if (escape) i += 2;
  }
  return result;
}

}  // namespace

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
  if (const auto at = text.rfind('@'); at != std::string_view::npos) {
    const auto credentials = text.substr(0, at);
    const auto colon = credentials.find(':');
    url.username = percent_decoded(credentials.substr(0, colon));
    if (colon != std::string_view::npos) url.password = percent_decoded(credentials.substr(colon + 1));
    text.remove_prefix(at + 1);
  }
  const auto host = text.substr(0, text.find('/'));
  const auto address = protocol::parse_address(host, default_ports.at(url.scheme));
  if (!address)
    return fail("a broker's URL needs a host name or address, and any port must be from 1 to 65535");
  // Paho leaves the brackets on an IPv6 address when it checks the certificate, so the check would fail.
  if (url.is_secure() && address->location.find(':') != std::string::npos)
    return fail("TLS can't verify an IPv6 address; give the broker's host name");
  url.address = *address;
  url.path = text.substr(host.size());
  if (url.scheme.starts_with("mqtt")) {
    if (url.path.size() > 1) return fail("only a ws:// or wss:// URL has a path");
    url.path.clear();
  }
  if (url.path.find(' ') != std::string::npos || text::printable(url.path) != url.path) {
    return fail("a URL's path can't hold spaces or control characters");
  }
  return url;
}

}  // namespace planar::mqtt
