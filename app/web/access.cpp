#include "app/web/access.hpp"

#include <openssl/crypto.h>
#include <openssl/evp.h>
#include <openssl/sha.h>

#include "protocol/support/bytes.hpp"
#include "protocol/support/log.hpp"
#include "protocol/support/text.hpp"

namespace planar::app {
namespace {

constexpr std::string_view supervisor_address = "172.30.32.2";
constexpr Duration between_guesses = 1s;
constexpr Duration longest_wait_to_guess = 10s;
constexpr std::size_t most_guessers = 64;
constexpr Duration between_warnings = 1min;

struct Credentials {
  std::string user{};
  std::string password{};
};

// Of `Basic BASE64`, where that holds `USER:PASSWORD`.
Credentials credentials_in(std::string_view authorization) {
  if (text::lower(authorization.substr(0, 6)) != "basic ") return {};
  const auto trimmed = text::trim(authorization.substr(6));
  const protocol::Bytes encoded(trimmed.begin(), trimmed.end());
  protocol::Bytes decoded(encoded.size());
  // OpenSSL counts a zero byte for each `=`.
  const auto size = EVP_DecodeBlock(decoded.data(), encoded.data(), static_cast<int>(encoded.size())) -
                    std::ranges::count(encoded, '=');
  const auto end = decoded.begin() + std::max<std::ptrdiff_t>(size, 0);
  const auto colon = std::find(decoded.begin(), end, ':');
  return colon == end ? Credentials{} : Credentials{{decoded.begin(), colon}, {colon + 1, end}};
}

// Digests are compared, so that the time taken shows neither the password's length nor how much was right.
bool is_same_secret(std::string_view first, std::string_view second) {
  const auto digest = [](std::string_view secret) {
    std::array<unsigned char, SHA256_DIGEST_LENGTH> result{};
    if (EVP_Digest(secret.data(), secret.size(), result.data(), nullptr, EVP_sha256(), nullptr) != 1)
      throw std::runtime_error("OpenSSL has no SHA-256");
    return result;
  };
  return CRYPTO_memcmp(digest(first).data(), digest(second).data(), SHA256_DIGEST_LENGTH) == 0;
}

// The page's own calls get no challenge. The browser would open its box for each, and wipe it as the call
// timed out. The page says what is wrong, and leaves the box to a reload.
HttpResponse ask_for_password(const HttpRequest& request) {
  auto response = error_response(401, "the page needs its password, under any user name");
  if (request.header("x-requested-with") != "planar2mqtt")
    response.headers["WWW-Authenticate"] = R"(Basic realm="planar2mqtt", charset="UTF-8")";
  return response;
}

}  // namespace

Access::Verdict Access::judge(const HttpRequest& request, Time now) {
  Verdict verdict;
  if (settings_.ingress) {
    if (request.peer != supervisor_address)
      return {error_response(403, "open this page through Home Assistant")};
  } else if (!settings_.password.empty()) {
    verdict = check_password(request, now);
  } else if (!is_own_host(request.header("host"))) {
    // Another site can point a name of its own at this machine, and its scripts would then count as ours.
    return {error_response(403, "without a password, the page is served only as localhost or at `web.url`")};
  }
  if (!verdict.refusal && request.method != "GET" && !is_own_origin(request)) {
    verdict.refusal =
        error_response(403, fmt::format("the request came from another site; behind a proxy, {}",
                                        settings_.ingress ? "have it pass on the header Host"
                                                          : "set `web.url` to the page's address"));
  }
  return verdict;
}

// Behind Home Assistant every request comes from the Supervisor, which says who is signed in.
std::string Access::sender_of(const HttpRequest& request) const {
  const auto user = settings_.ingress ? std::string(request.header("x-remote-user-name"))
                                      : credentials_in(request.header("authorization")).user;
  return user.empty() ? request.peer : fmt::format("{} ({})", request.peer, user);
}

// After a wrong guess, the peer's next one waits even if it is right. Otherwise a guesser could take any
// delay for a no, and go on at once.
Access::Verdict Access::check_password(const HttpRequest& request, Time now) {
  const auto authorization = request.header("authorization");
  if (authorization.empty()) return {ask_for_password(request)};
  std::erase_if(next_guess_at_, [&](const auto& entry) { return entry.second <= now; });
  // Past the limit all peers share one turn, since one machine can have countless IPv6 addresses.
  const auto peer =
      next_guess_at_.size() < most_guessers || next_guess_at_.contains(request.peer) ? request.peer : "";
  const auto known = next_guess_at_.find(peer);
  const auto wait = known == next_guess_at_.end() ? Duration{} : known->second - now;
  if (wait > longest_wait_to_guess) {
    auto response = error_response(429, "too many wrong passwords; wait a few seconds");
    response.headers["Retry-After"] = "10";
    return {response};
  }
  if (is_same_secret(credentials_in(authorization).password, settings_.password)) return {.delay = wait};

  next_guess_at_[peer] = now + wait + between_guesses;
  if (last_warning_ + between_warnings <= now) {
    last_warning_ = now;
    log::warning("a wrong password for the web page came from {}", request.peer);
  }
  return {ask_for_password(request), wait + between_guesses};
}

bool Access::is_own_host(std::string_view host) const {
  const auto address = protocol::parse_address(host);
  const auto own = origin_of_url(settings_.url);
  return address && (is_loopback(address->location) || (own && own->address.location == address->location));
}

// A program that is no browser sends no Origin. Over HTTPS a browser also says itself whether the request is
// the page's own, which holds whatever a proxy makes of Host.
bool Access::is_own_origin(const HttpRequest& request) const {
  const auto site = request.header("sec-fetch-site");
  if (!request.headers.contains("origin") || site == "same-origin") return true;
  const auto origin = origin_of_url(request.header("origin"));
  if (!origin) return false;
  // Proxies in front of Home Assistant often drop the port from Host, and the app has no `web.url`.
  const bool takes_any_port = settings_.ingress && site.empty();
  const auto unnamed_port =
      takes_any_port ? origin->address.port : std::uint16_t(origin->is_secure ? 443 : 80);
  const auto is_at = [&](std::string_view host) {
    return protocol::parse_address(host, unnamed_port) == origin->address;
  };
  return origin == origin_of_url(settings_.url) || is_at(request.header("host")) ||
         (settings_.ingress && is_at(request.header("x-forwarded-host")));
}

}  // namespace planar::app
