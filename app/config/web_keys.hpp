// The keys under `web`, which say where the page is served, and to whom.
#pragma once

#include <filesystem>

#include "app/files/node.hpp"
#include "protocol/link/reach.hpp"

namespace planar::app {

struct WebSettings {
  protocol::Address listen{};
  std::string password{};
  bool ingress = false;
  bool read_only = false;
  std::string url{};                           // empty, or ends with a slash
  std::vector<std::string> frame_ancestors{};  // origins, such as https://example.net:8123
  std::optional<protocol::Reach> manage{};

  bool operator==(const WebSettings&) const = default;
};

// The part of a URL by which browsers tell one site from another.
struct WebOrigin {
  bool is_secure = false;
  protocol::Address address{};

  bool operator==(const WebOrigin&) const = default;
};

// Empty unless the URL starts with http:// or https://, and a host.
std::optional<WebOrigin> origin_of_url(std::string_view url);

// Reads a key `listen`. `example` is an address to show in the error.
protocol::Address read_listen(const Node& node, std::string_view example);

// Whether a host, as an Address has it, is this machine and no other.
bool is_loopback(const std::string& host);

// Paths are relative to `folder`.
WebSettings read_web(const Node& web, const std::filesystem::path& folder);

}  // namespace planar::app
