#include <arpa/inet.h>
#include <openssl/evp.h>

#include "app/web/access.hpp"
#include "protocol/support/bytes.hpp"
#include "tests/fuzz/targets.hpp"

namespace planar::testing {
namespace {

// `host` without its port, brackets and zone. It is laxer than the gateway, and shares no code with it.
std::string bare_host(std::string_view host) {
  host = text::trim(host);
  if (host.starts_with('[')) host.remove_prefix(1);
  host = host.substr(0, host.find_first_of("]%"));
  return text::lower(std::ranges::count(host, ':') == 1 ? host.substr(0, host.find(':')) : host);
}

bool names_this_machine(const std::string& host) {
  in_addr v4{};
  in6_addr v6{};
  if (::inet_pton(AF_INET, host.c_str(), &v4) == 1) return host.starts_with("127.");
  return ::inet_pton(AF_INET6, host.c_str(), &v6) == 1 ? IN6_IS_ADDR_LOOPBACK(&v6) : host == "localhost";
}

bool is_admitted(const app::WebSettings& settings, const app::HttpRequest& request) {
  return !app::Access(settings).judge(request, Time{} + 1h).refusal;
}

void check_host_and_origin(std::string_view lines) {
  const std::string host(take_line(lines));
  const std::string origin(take_line(lines));
  const std::string forwarded(lines);
  app::HttpRequest request{.peer = "127.0.0.1",
                           .method = "GET",
                           .headers = {{"host", host}, {"origin", origin}, {"x-forwarded-host", forwarded}}};
  const app::WebSettings open{.url = "https://tv.example/"};
  const bool may_read = is_admitted(open, request);
  require(!may_read || names_this_machine(bare_host(host)) || bare_host(host) == "tv.example",
          "without a password, the page is served under no other name");

  request.method = "POST";
  const auto site = std::string_view(origin).substr(std::min(origin.find("://") + 3, origin.size()));
  const auto sender = bare_host(site.substr(0, site.find('/')));
  require(!is_admitted(open, request) || (may_read && (sender == bare_host(host) || sender == "tv.example")),
          "no other site may post");

  // Only a value here: this is the peer that ingress trusts.
  request.peer = "172.30.32.2";
  require(
      !is_admitted({.ingress = true}, request) || sender == bare_host(host) || sender == bare_host(forwarded),
      "no other site may post through Home Assistant");
}

bool signs_in(std::string authorization) {
  return is_admitted({.password = "sesame"},
                     {.method = "GET", .headers = {{"authorization", std::move(authorization)}}});
}

void check_authorization(std::string_view header) {
  // The password in Base64, at each of the three offsets that a user name can give it.
  const auto holds = [&](std::string_view part) { return header.find(part) != std::string_view::npos; };
  require(!signs_in(std::string(header)) || holds("c2VzYW1l") || holds("Nlc2FtZ") || holds("zZXNhbW"),
          "nobody signs in without the password");
}

void check_credentials(std::string_view credentials) {
  const protocol::Bytes plain(credentials.begin(), credentials.end());
  protocol::Bytes encoded(2 * plain.size() + 4);
  const auto size = EVP_EncodeBlock(encoded.data(), plain.data(), static_cast<int>(plain.size()));
  const auto colon = credentials.find(':');
  require(signs_in("Basic " + std::string(encoded.begin(), encoded.begin() + size)) ==
              (colon != std::string_view::npos && credentials.substr(colon) == ":sesame"),
          "the password signs in under any user name, and nothing else does");
}

}  // namespace

// The first byte says what the rest is: lines for Host, Origin and X-Forwarded-Host, an Authorization header,
// or USER:PASSWORD.
void fuzz_web_access(std::string_view input) {
  if (input.empty()) return;
  constexpr std::array checks{check_host_and_origin, check_authorization, check_credentials};
  checks.at(static_cast<unsigned char>(input.front()) % checks.size())(input.substr(1));
}

}  // namespace planar::testing
