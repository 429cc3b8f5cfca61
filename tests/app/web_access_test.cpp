// Who may use the page: what the configuration allows, and what each request then gets.
#include "app/web/access.hpp"
#include "tests/app/site.hpp"

namespace planar::app {
namespace {

class WebAccess : public Site {
 public:
  using Headers = decltype(HttpRequest::headers);

  void serve(const std::string& keys) {
    access_.emplace(load(any_broker + "web: {" + keys + "}").web.value());
  }
  Access::Verdict judge(Headers headers, std::string peer = "192.0.2.1") {
    return access_->judge({.peer = std::move(peer), .method = "POST", .headers = std::move(headers)}, now);
  }
  static unsigned status_of(const Access::Verdict& verdict) {
    return verdict.refusal ? verdict.refusal->status : 200;
  }
  unsigned status(Headers headers) { return status_of(judge(std::move(headers))); }

  const Headers right{{"authorization", "Basic dXNlcjpzZWNyZXQ="}};  // user:secret
  const Headers wrong{{"authorization", "Basic dXNlcjpzZWNyZQ=="}};  // user:secre
  Time now = Time{} + 1h;

 private:
  std::optional<Access> access_;
};

TEST_F(WebAccess, APageThatOthersCanReachNeedsAPassword) {
  write("empty", "\n");
  expect_refusals({{"listen: 0.0.0.0:80", "needs `password_file`"},
                   {"listen: '[::]:80'", "needs `password_file`"},
                   {"listen: localhost:80, url: 'https://example.net'", "needs `password_file`"},
                   {"listen: localhost:80, url: 'http://127.0.0.1.example.net'", "needs `password_file`"},
                   {"listen: localhost:80, password: ''", "password is empty"},
                   {"listen: localhost:80, password: ", "password is empty"},
                   {"listen: localhost:80, password_file: empty", "must hold the password"},
                   {"listen: localhost:80, password: a, url: 'http://me:pw@example.net'", "url must be"},
                   {"listen: 0.0.0.0:80, ingress: true, password: a", "takes no password"},
                   {"listen: example.net:80, password: a", "with an IP address"},
                   {"read_only: true", "needs `listen`"}},
                  any_broker + "web: {", "}");
}

TEST_F(WebAccess, WithNoPasswordTheHostMustBeOurs) {
  serve("listen: 127.0.0.1:80");
  for (const auto* host : {"localhost", "LOCALHOST:8080", "127.0.0.2:1", "[::1]:80"})
    EXPECT_EQ(status({{"host", host}}), 200U) << host;
  for (const auto* host : {"", "example.net", "localhost.example.net", "0.0.0.0", "localhost, example.net"})
    EXPECT_EQ(status({{"host", host}}), 403U) << host;
}

TEST_F(WebAccess, AnOriginMustMatchTheHostWithItsPortOrTheUrl) {
  serve("listen: 0.0.0.0:80, password: secret, url: 'https://Example.net/av'");
  const auto from = [&](const std::string& origin, const std::string& host) {
    auto headers = right;
    headers.insert({{"origin", origin}, {"host", host}, {"x-forwarded-host", "other"}});
    return status(headers);
  };
  for (const auto& [origin, host] : Cases{{"http://pi:81", "PI:81"},
                                          {"http://pi", "pi:80"},
                                          {"https://pi", "pi"},
                                          {"http://[::1]:81", "[::1]:81"},
                                          {"https://example.net", "pi"}})
    EXPECT_EQ(from(origin, host), 200U) << origin;
  for (const auto* origin : {"null", "", "http://pi", "http://pi:82", "http://example.net",
                             "https://example.net:444", "http://other"})
    EXPECT_EQ(from(origin, "pi:81"), 403U) << origin;
}

TEST_F(WebAccess, OnlyThePasswordItselfWillDo) {
  serve("listen: 0.0.0.0:80, password: secret");
  EXPECT_EQ(status({{"authorization", "basic  OnNlY3JldA=="}}), 200U);  // :secret
  // These are: `secret` with no colon, `user:`, and `user:secret` with a zero byte after it.
  for (const auto* text : {"Basic c2VjcmV0", "Basic dXNlcjo=", "Basic dXNlcjpzZWNyZXQA", "Basic ",
                           "Basic ====", "Basic %", "Bearer dXNlcjpzZWNyZXQ="})
    EXPECT_EQ(status({{"authorization", text}}), 401U) << text;
}

TEST_F(WebAccess, APeerGetsOneGuessASecondEvenIfItDoesNotWait) {
  serve("listen: 0.0.0.0:80, password: secret");
  EXPECT_EQ(judge({}).delay, 0s);
  EXPECT_EQ(judge(right).delay, 0s);
  for (int guesses = 1; guesses <= 11; ++guesses) {
    EXPECT_EQ(judge(right).delay, (guesses - 1) * 1s);
    EXPECT_EQ(judge(wrong).delay, guesses * 1s);
  }
  EXPECT_EQ(status(right), 429U);
  EXPECT_EQ(judge(right, "192.0.2.2").delay, 0s);
  now += 11s;
  EXPECT_EQ(judge(right).delay, 0s);
  EXPECT_THAT(logged, ElementsAre("a wrong password for the web page came from 192.0.2.1"));
}

TEST_F(WebAccess, ManyAddressesGiveFewMoreGuesses) {
  serve("listen: 0.0.0.0:80, password: secret");
  int checked = 0;
  for (int peer = 0; peer < 1000; ++peer)
    checked += status_of(judge(wrong, std::to_string(peer))) == 401 ? 1 : 0;
  EXPECT_LT(checked, 80);
}

TEST_F(WebAccess, HomeAssistantsProxyMayDropThePortFromHost) {
  serve("listen: 0.0.0.0:80, ingress: true");
  const auto refusal = [&](const std::string& origin, const std::string& host, const std::string& site) {
    Headers headers{{"origin", origin}, {"host", host}};
    if (!site.empty()) headers["sec-fetch-site"] = site;
    return judge(headers, "172.30.32.2").refusal.value_or(HttpResponse{}).body;
  };
  EXPECT_EQ(refusal("https://ha.example:8443", "ha.example", "same-origin"), "");
  EXPECT_EQ(refusal("https://ha.example:8443", "192.0.2.5:8123", "same-origin"), "");
  EXPECT_EQ(refusal("http://ha.example:8443", "ha.example", ""), "");
  EXPECT_NE(refusal("https://ha.example:8443", "ha.example", "same-site"), "");
  EXPECT_NE(refusal("http://ha.example:8443", "ha.example:8123", ""), "");
  EXPECT_THAT(refusal("http://other.example", "ha.example", ""),
              AllOf(HasSubstr("another site"), Not(HasSubstr("web.url"))));
}

}  // namespace
}  // namespace planar::app
