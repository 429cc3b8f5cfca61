#include "mqtt/client/paho/websocket_handshake.hpp"

#include "protocol/support/text.hpp"

namespace planar::mqtt {

std::string websocket_request(const BrokerUrl& url) {
  return fmt::format(
      "GET {0} HTTP/1.1\r\nHost: {1}\r\nOrigin: {2}://{1}\r\nUpgrade: websocket\r\nConnection: Upgrade\r\n"
      "Sec-WebSocket-Key: cGxhbmFyMm1xdHQgdGVzdA==\r\nSec-WebSocket-Version: 13\r\n"
      "Sec-WebSocket-Protocol: mqtt\r\n\r\n",
      url.websocket_target(), url.address.text(), url.is_secure() ? "https" : "http");
}

std::optional<std::string> describe_websocket_refusal(const BrokerUrl& url, std::string_view response) {
  const auto words = text::split(response, ' ');
  if (!response.starts_with("HTTP/") || words.size() < 2) return std::nullopt;
  const auto status = text::whole_number(words[1]);
  if (!status || *status == 101) return std::nullopt;
  const auto* remedy = "check the URL's path, which is /mqtt for most brokers";
  if (*status == 400) remedy = "check the URL's path, and whether this port wants ws:// or wss://";
  if (*status == 401 || *status == 403) remedy = "check any token in the URL's query, and the URL's path";
  if (*status == 429 || *status >= 500) remedy = "it, or the broker behind this proxy, is down or busy";
  return fmt::format("it refused a WebSocket at the path {} with the HTTP status {}; {}",
                     url.websocket_path(), *status, remedy);
}

}  // namespace planar::mqtt
