#include "app/config/web_keys.hpp"

#include <algorithm>

#include <boost/asio/ip/address.hpp>

#include "app/config/password.hpp"
#include "protocol/support/text.hpp"

namespace planar::app {
namespace {

// A proxy takes only so many bytes of headers: nginx takes 4 KiB.
constexpr std::size_t most_frame_ancestors = 10;

std::optional<boost::asio::ip::address> ip_address_of(const std::string& host) {
  boost::system::error_code error;
  const auto address = boost::asio::ip::make_address(host == "localhost" ? "127.0.0.1" : host, error);
  return error ? std::nullopt : std::optional{address};
}

std::string read_web_url(const Node& node) {
  const auto url = text::trim(node.text("url"));
  if (!origin_of_url(url) || url.find_first_of(" ?#\\") != std::string::npos || text::printable(url) != url)
    node.refuse("url must be like https://displays.example.net/, with no user, password, space, ? or #");
  return fmt::format("{}/", text::trim_end(url, "/"));
}

// The result goes into a header, so it is put together anew from its parts.
std::string read_frame_ancestor(const Node& node) {
  const auto url = text::trim_end(text::trim(node.text("frame_ancestors")), "/");
  const auto origin = origin_of_url(url);
  if (!origin || origin->address.is_serial() || std::ranges::count(url, '/') != 2) {
    node.refuse(fmt::format(
        "frame_ancestors takes origins, with no path or *, such as http://homeassistant.local:8123, not {}",
        text::quoted(url)));
  }
  if (origin->address.location.find_first_of(":_") != std::string::npos)
    node.refuse(
        "browsers take neither an IPv6 address nor a _ in frame_ancestors; use another name for that host");
  return fmt::format("{}://{}", origin->is_secure ? "https" : "http", origin->address.text());
}

std::optional<protocol::Reach> read_manage(const Node& node) {
  constexpr std::size_t most_items = 256;
  if (node.shape == Node::Shape::scalar && node.scalar.find_first_of("./:") == std::string::npos)
    return node.boolean("manage") ? std::optional{protocol::Reach::private_networks_and_serial_ports()}
                                  : std::nullopt;
  if (node.shape == Node::Shape::map || node.one_or_many().empty() || node.items.size() > most_items)
    node.refuse(
        "manage must be true, false, or a list of up to 256, such as [192.0.2.0/24, /dev/serial/by-id]");
  protocol::Reach reach;
  for (const auto* item : node.one_or_many())
    item->value_or_refuse(reach.add(text::trim(item->text("manage"))));
  return reach;
}

bool has_key(const Node& map, std::string_view key) {
  return std::ranges::any_of(map.entries, [&](const Node::Entry& entry) { return entry.key->scalar == key; });
}

}  // namespace

std::optional<WebOrigin> origin_of_url(std::string_view url) {
  const auto scheme = text::lower(url.substr(0, url.find("://")));
  if (scheme.size() == url.size() || (scheme != "http" && scheme != "https")) return std::nullopt;
  url.remove_prefix(scheme.size() + 3);
  const auto address = protocol::parse_address(url.substr(0, url.find('/')), scheme == "https" ? 443 : 80);
  if (!address) return std::nullopt;
  return WebOrigin{scheme == "https", *address};
}

protocol::Address read_listen(const Node& node, std::string_view example) {
  const auto address = protocol::parse_address(node.text("listen"), 0);
  if (!address || !ip_address_of(address->location))
    node.refuse(
        fmt::format("listen must be ADDRESS:PORT, such as {}, with an IP address or localhost", example));
  return *address;
}

bool is_loopback(const std::string& host) {
  const auto address = ip_address_of(host);
  return address && address->is_loopback();
}

WebSettings read_web(const Node& web, const std::filesystem::path& folder) {
  const auto* listen = web.find("listen");
  if (!listen) web.refuse("web needs `listen`, such as 127.0.0.1:8080");
  WebSettings settings{.listen = read_listen(*listen, "127.0.0.1:8080"),
                       .password = read_password(web, folder)};
  if (const auto* node = web.find("ingress")) settings.ingress = node->boolean("ingress");
  if (const auto* node = web.find("read_only")) settings.read_only = node->boolean("read_only");
  if (const auto* node = web.find("manage")) settings.manage = read_manage(*node);
  if (const auto* node = web.find("url")) settings.url = read_web_url(*node);
  if (const auto* node = web.find("frame_ancestors")) {
    if (node->items.size() > most_frame_ancestors) node->refuse("frame_ancestors takes 10 origins at most");
    for (const auto* item : node->one_or_many())
      settings.frame_ancestors.push_back(read_frame_ancestor(*item));
  }

  if (settings.password.empty() && (has_key(web, "password") || has_key(web, "password_file")))
    web.refuse("the page's password is empty; give one, or take the key out");
  if (settings.password.size() > 1024) web.refuse("the page's password may have 1,024 bytes at most");
  if (settings.ingress && !settings.password.empty())
    web.refuse("with ingress, Home Assistant signs people in, so the page takes no password");
  const bool is_local = is_loopback(settings.listen.location) &&
                        (settings.url.empty() || is_loopback(origin_of_url(settings.url)->address.location));
  if (!is_local && !settings.ingress && settings.password.empty())
    web.refuse("other machines could reach the page, so it needs `password_file` or `password`");
  return settings;
}

}  // namespace planar::app
