// Passwords, TLS, WebSockets and access control, each on a listener of a real Mosquitto.
#include "tests/integration/authority.hpp"
#include "tests/integration/live_test.hpp"

namespace planar::testing {
namespace {

const std::string secret = "s3cret p@ss";

class BrokerSecurity : public ::testing::Test {
 protected:
  std::string with_passwords() const {
    const auto file = files.write("passwords", "");
    EXPECT_EQ(run_to_end({"mosquitto_passwd", "-b", file, "planar2mqtt", secret}).code, 0);
    return "password_file " + file + '\n';
  }

  std::string with_tls(const Authority::Issued& issued) const {
    return fmt::format("allow_anonymous true\ncafile {}\ncertfile {}\nkeyfile {}\n", authority.certificate(),
                       issued.certificate, issued.key);
  }

  // Starts the broker with a second listener that has these settings, and returns that listener's URL.
  std::string serve(const std::string& scheme, const std::string& settings) {
    const auto address = broker.listen(settings);
    broker.start();
    return scheme + "://" + address.text();
  }

  void expect_service(const std::string& url, const Json& mqtt) {
    User user(broker);
    Gateway gateway(url, {entry("lobby", lobby)}, {{"mqtt", mqtt}});
    await_ready(user);
    for (const std::string picker : {"time/mon_on", "datetime/clock"})
      EXPECT_TRUE(user.receives("homeassistant/" + picker + "/planar_lobby/config"));
    EXPECT_EQ(summary(user.ask("lobby/set/VOL", "4")), "ok VOL=4");
    EXPECT_EQ(gateway.process().stop(), 0);
    EXPECT_THAT(gateway.process().log(), AllOf(Not(HasSubstr("s3cret")), Not(HasSubstr("warning"))));
    for (const auto& topic : user.topics(""))
      EXPECT_THAT(user.history(topic), Each(Not(HasSubstr("s3cret"))));
    EXPECT_TRUE(user.sees("planar/gateway/main/availability", "offline"));
  }

  void expect_one_line(const std::string& url, const Json& mqtt, std::string_view cause) {
    Gateway gateway(url, {entry("lobby", lobby)}, {{"mqtt", mqtt}});
    EXPECT_TRUE(gateway.process().logs(cause));
    // Six polls take long enough for several more tries to connect, none of which may be logged.
    EXPECT_TRUE(lobby.is_read("VOL", 6));
    EXPECT_EQ(gateway.process().count("warning:") + gateway.process().count("error:"), 1U);
    EXPECT_EQ(gateway.process().count("s3cret"), 0U);
  }

  Scratch files;
  Authority authority;
  Broker broker;
  StandIn lobby{"EP6524K"};
  const std::string our_name = "IP:" + broker.address().location;
  const Json trusting{{"ca_file", authority.certificate()}};
};

TEST_F(BrokerSecurity, APasswordComesFromAFileOrTheUrl) {
  const auto url = serve("mqtt", with_passwords());
  expect_service(url,
                 {{"username", "planar2mqtt"}, {"password_file", files.write("password", secret + "\r\n")}});
  expect_service("mqtt://planar2mqtt:s3cret%20p%40ss@" + url.substr(7), Json::object());
}

TEST_F(BrokerSecurity, AWrongPasswordIsNamed) {
  const auto url = serve("mqtt", with_passwords());
  for (const auto* version : {"auto", "3.1.1"}) {
    expect_one_line(url,
                    {{"username", "planar2mqtt"}, {"password", "s3cret but wrong"}, {"version", version}},
                    "check the username and password");
  }
}

TEST_F(BrokerSecurity, AQosThatTheBrokerDoesNotTakeIsNamed) {
  expect_one_line(serve("mqtt", "allow_anonymous true\nmax_qos 0"), {{"qos", 1}}, "lower mqtt.qos");
}

TEST_F(BrokerSecurity, WhatIsTooLargeForTheBrokerIsLeftOut) {
  const auto url = serve("mqtt", "allow_anonymous true\nmax_packet_size 10000");
  User user(broker);
  Gateway gateway(url, {entry("lobby", lobby)});
  ASSERT_TRUE(gateway.process().logs("discovery documents are too large for the broker"));
  EXPECT_EQ(summary(user.ask("lobby/set/VOL", "4")), "ok VOL=4");
  EXPECT_EQ(gateway.process().count("warning:"), 1U);
}

TEST_F(BrokerSecurity, TlsWorks) {
  expect_service(serve("mqtts", with_tls(authority.issue(our_name))), trusting);
}

TEST_F(BrokerSecurity, AnUntrustedCertificateIsNamed) {
  const auto url = serve("mqtts", with_tls(authority.issue(our_name)));
  const Authority other;
  expect_one_line(url, {{"ca_file", other.certificate()}}, "its certificate is not trusted");
  expect_one_line(url, Json::object(), "its certificate is not trusted");
}

TEST_F(BrokerSecurity, AnExpiredCertificateIsNamed) {
  expect_one_line(serve("mqtts", with_tls(authority.issue(our_name, "20210101000000Z"))), trusting,
                  "its certificate has expired");
}

TEST_F(BrokerSecurity, ACertificateForAnotherHostIsNamed) {
  expect_one_line(serve("mqtts", with_tls(authority.issue("DNS:broker.invalid"))), trusting,
                  "its certificate is for another host name");
}

TEST_F(BrokerSecurity, AClientCertificateIsShownOrAskedFor) {
  const auto url = serve("mqtts", with_tls(authority.issue(our_name)) + "require_certificate true\n");
  const auto ours = authority.issue("DNS:gateway.invalid");
  expect_service(
      url, {{"ca_file", authority.certificate()}, {"cert_file", ours.certificate}, {"key_file", ours.key}});
  expect_one_line(url, trusting, "client certificate");
}

TEST_F(BrokerSecurity, AFileThatIsNotWhatItShouldBeIsNamed) {
  const auto url = serve("mqtts", with_tls(authority.issue(our_name)));
  const auto junk = files.write("junk", "junk");
  const auto ca = authority.certificate();
  expect_one_line(url, {{"ca_file", junk}}, "mqtt.ca_file holds no PEM certificate");
  expect_one_line(url, {{"ca_file", ca}, {"cert_file", junk}, {"key_file", junk}},
                  "mqtt.cert_file holds no PEM certificate");
  expect_one_line(url, {{"ca_file", ca}, {"cert_file", ca}, {"key_file", junk}},
                  "mqtt.key_file holds no unencrypted key");
}

TEST_F(BrokerSecurity, AWrongSchemeIsNamed) {
  const auto url = serve("mqtt", with_tls(authority.issue(our_name)));
  expect_one_line(url, Json::object(), "check the URL's scheme and port");
  expect_one_line("mqtts://" + broker.address().text(), trusting, "is this the broker's TLS port");
}

TEST_F(BrokerSecurity, WebSocketsWork) {
  expect_service(serve("ws", "protocol websockets\nsocket_domain ipv4\nallow_anonymous true") + "/mqtt",
                 Json::object());
}

TEST_F(BrokerSecurity, WebSocketsWorkOverTls) {
  expect_service(
      serve("wss", "protocol websockets\nsocket_domain ipv4\n" + with_tls(authority.issue(our_name))),
      trusting);
}

// Mosquitto's ACL file grants every subscription, and then withholds its messages. This plug-in refuses it.
TEST_F(BrokerSecurity, ARefusedSubscriptionIsNamed) {
  const auto rules = files.write("rules.json", R"({"clients":[],"groups":[],"roles":[],"defaultACLAccess":
      {"publishClientSend":true,"publishClientReceive":true,"subscribe":false,"unsubscribe":true}})");
  const auto url = serve(
      "mqtt", "allow_anonymous true\nplugin " MOSQUITTO_DYNAMIC_SECURITY "\nplugin_opt_config_file " + rules);
  for (const auto* version : {"5", "3.1.1"}) {
    Gateway gateway(url, {entry("lobby", lobby)}, {{"mqtt", {{"version", version}}}});
    EXPECT_TRUE(
        gateway.process().logs("the broker refused the subscription to planar/+/set/#; check its ACL"));
    EXPECT_TRUE(lobby.is_read("VOL", 3));
    EXPECT_EQ(gateway.process().count("refused the subscription"), 1U);
  }
}

TEST_F(BrokerSecurity, AnAclThatWithholdsMessagesIsNoticed) {
  const auto url = serve("mqtt", "allow_anonymous true\nacl_file " + files.write("acl", "topic write #\n"));
  const User user(broker);
  Gateway gateway(url, {entry("lobby", lobby)});
  EXPECT_TRUE(gateway.process().logs(
      "the broker does not pass on what is published to planar/gateway/main/mark; check its ACL"));
  await_ready(user);
}

TEST_F(BrokerSecurity, TheManualsAclIsEnough) {
  const auto page = read_file(source_path("docs/broker.md"));
  const auto start = page.find("user planar2mqtt\n");
  ASSERT_NE(start, std::string::npos);
  const auto acl = files.write("acl", page.substr(start, page.find("```", start) - start));
  expect_service(serve("mqtt", with_passwords() + "acl_file " + acl),
                 {{"username", "planar2mqtt"}, {"password", secret}});
}

}  // namespace
}  // namespace planar::testing
