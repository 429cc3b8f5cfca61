#include "app/config/web_keys.hpp"
#include "mqtt/client/broker_settings.hpp"
#include "tests/fuzz/targets.hpp"

namespace planar::testing {
namespace {

void check_display_address(std::string_view input) {
  const auto address = protocol::parse_display_address(input);
  require(is_printable(address ? address->text() : address.error()), "an address or its fault is printable");
  if (!address) return;
  require(protocol::parse_display_address(address->text()) == address, "an address survives being printed");
  require(is_printable(advice_on_port_name(*address)), "advice is printable");
}

void check_broker_url(std::string_view input) {
  const auto url = mqtt::parse_broker_url(input);
  if (!url) return;
  require(!url->address.is_serial(), "a broker has a host and a port");
  auto anonymous = *url;
  anonymous.username = anonymous.password = "";
  if (!anonymous.query.empty()) anonymous.query = "(hidden)";
  require(mqtt::parse_broker_url(url->text()) == anonymous, "a URL survives, without its credentials");
}

void check_password_in_url(std::string_view password) {
  constexpr std::string_view digits = "0123456789abcdef";
  std::string escaped;
  for (const char c : password) {
    const auto byte = static_cast<unsigned char>(c);
    escaped +=
        c == '%' || byte >= 0x80 ? std::string{'%', digits[byte / 16], digits[byte % 16]} : std::string{c};
  }
  const auto url = mqtt::parse_broker_url("mqtt://me:" + escaped + "@broker");
  require(url && url->password == password && url->text() == "mqtt://broker:1883",
          "any password can be given in a URL, and none is printed");
}

void check_origin(std::string_view input) {
  const auto origin = app::origin_of_url(input);
  if (!origin) return;
  require(!origin->address.is_serial(), "a site has a host and a port");
  require(app::origin_of_url((origin->is_secure ? "https://" : "http://") + origin->address.text()) == origin,
          "an origin survives being printed");
}

}  // namespace

void fuzz_addresses(std::string_view input) {
  check_display_address(input);
  check_broker_url(input);
  check_password_in_url(input);
  check_origin(input);
}

}  // namespace planar::testing
