#include "tests/app/site.hpp"

namespace planar::app {
namespace {

class BrokerKeys : public Site {
 public:
  mqtt::BrokerSettings broker(const std::string& keys) const {
    return load("mqtt: {url: mqtts://localhost, " + keys + "}").broker;
  }

  std::string password_from(std::string_view bytes) const {
    write("secret", bytes);
    return broker("password_file: secret").password;
  }
};

TEST_F(BrokerKeys, TakeAListOfUrlsOfEachScheme) {
  std::vector<std::string> urls;
  for (const auto& url : load("mqtt: {url: [mqtt://a, mqtts://b, ws://c/mqtt, wss://d:9001]}").broker.urls)
    urls.push_back(url.text());
  EXPECT_THAT(urls, ElementsAre("mqtt://a:1883", "mqtts://b:8883", "ws://c:80/mqtt", "wss://d:9001"));
}

TEST_F(BrokerKeys, AWebSocketsQueryIsSentAndNeverShown) {
  const auto url = mqtt::parse_broker_url("wss://me:pa/ss@b/a:b?token=hunter2:]").value();
  EXPECT_EQ(url.password, "pa/ss");
  EXPECT_EQ(url.text(), "wss://b:443/a:b?(hidden)");
  EXPECT_EQ(url.websocket_target(), "/a%3Ab?token=hunter2%3A%5D");
  EXPECT_EQ(mqtt::parse_broker_url("ws://b?token=hunter2")->websocket_target(), "/mqtt?token=hunter2");
}

TEST_F(BrokerKeys, AnAtSignThatCouldEndAPasswordOrBeInAPathIsRefused) {
  for (const std::string url :
       {"ws://b/a@hunter2", "ws://b:9001/mqtt?token=a@hunter2", "wss://me:hunter2@b/a@c"}) {
    EXPECT_THAT(refusal("mqtt: {url: '" + url + "'}"), AllOf(HasSubstr("%40"), Not(HasSubstr("unter2"))))
        << url;
  }
}

TEST_F(BrokerKeys, AreRead) {
  const auto settings = broker("username: planar, password: 007, client_id: ours, qos: 2");
  EXPECT_EQ(settings.username, "planar");
  EXPECT_EQ(settings.password, "007");
  EXPECT_EQ(settings.client_id, "ours");
  EXPECT_EQ(settings.qos, 2);
  EXPECT_EQ(broker("version: Auto").version, mqtt::Version::automatic);
  EXPECT_EQ(broker("version: 5.0").version, mqtt::Version::v5);
  EXPECT_EQ(broker("version: 3.1.1").version, mqtt::Version::v3_1_1);
}

TEST_F(BrokerKeys, NameFilesRelativeToTheConfiguration) {
  for (const auto* name : {"ca.pem", "cert.pem", "key.pem"}) write(name, "PEM");
  const auto settings = broker("ca_file: ca.pem, cert_file: ./cert.pem, key_file: " + path("key.pem"));
  EXPECT_EQ(settings.ca_file, path("ca.pem"));
  EXPECT_EQ(settings.cert_file, path("cert.pem"));
  EXPECT_EQ(settings.key_file, path("key.pem"));
}

TEST_F(BrokerKeys, AreRefusedWithTheCause) {
  write("a.pem", "PEM");
  expect_refusals(
      {
          {"username: a", "mqtt.url is missing"},
          {"url: []", "mqtt.url is missing"},
          {"url: localhost", "site.yaml:1: a broker's URL starts with mqtt://"},
          {"url: mqtt://a, qos: 3", R"(qos must be a whole number from 0 to 2, not "3")"},
          {"url: mqtt://a, version: 4", R"(version must be auto, 5 or 3.1.1, not "4")"},
          {"url: mqtt://a, password: a, password_file: b", "give password or password_file, not both"},
          {"url: mqtt://a, password_file: none", "site.yaml:1: none: No such file or directory"},
          {"url: mqtts://a, ca_file: none.pem", "ca_file: can't read none.pem"},
          {"url: mqtts://a, key_file: a.pem", "key_file needs cert_file"},
          {"url: mqtt://a, ca_file: a.pem", "needs an mqtts:// or wss:// URL"},
      },
      "mqtt: {", "}");
}

TEST_F(BrokerKeys, APasswordFileLosesItsLineEnds) {
  for (const auto* bytes : {"a #b", "a #b\n", "a #b\r\n", "a #b\r", " \n\na #b\n \t\n"})
    EXPECT_EQ(password_from(bytes), "a #b");
  EXPECT_THAT(logged, IsEmpty());
}

TEST_F(BrokerKeys, APasswordFileKeepsItsSpacesAndTheLogSaysSo) {
  EXPECT_EQ(password_from("hunter2 \r\n"), "hunter2 ");
  EXPECT_THAT(logged,
              ElementsAre(AllOf(HasSubstr("starts or ends with a space"), Not(HasSubstr("hunter2")))));
}

TEST_F(BrokerKeys, APasswordThatTheVersionForbidsIsWarnedOf) {
  broker("password: a, version: 5");
  broker("password: a, version: 3.1.1, username: planar");
  EXPECT_THAT(logged, IsEmpty());
  broker("password: a, version: 3.1.1");
  EXPECT_THAT(logged, ElementsAre(HasSubstr("set mqtt.username")));
}

TEST_F(BrokerKeys, APasswordFileHoldsOnePassword) {
  for (const auto* bytes : {"", " \n", "planar\nhunter2\n"}) {
    EXPECT_EQ(refusal_by([&] { password_from(bytes); }),
              "site.yaml:1: secret must hold the password alone, on one line");
  }
  EXPECT_EQ(password_from(repeated("a", 65'535)).size(), 65'535U);
  EXPECT_THAT(refusal_by([&] { password_from(repeated("a", 65'536)); }),
              HasSubstr("too long for a password"));
}

TEST_F(BrokerKeys, APasswordThatYamlTookForACommentGetsAWarning) {
  EXPECT_EQ(load("mqtt:\n  url: mqtt://a\n  password: #hunter2\n").broker.password, "");
  EXPECT_THAT(logged,
              ElementsAre("site.yaml:3: password is empty; put one that starts with # or & in quotes"));
}

TEST_F(BrokerKeys, NoRefusalShowsAPassword) {
  for (const auto* yaml : {
           "mqtt: {url: 'http://me:hunter2@a'}",
           "mqtt: {url: 'mqtt://me:hunter2'}",
           "mqtt: {url: 'mqtt://me:hunter2@a:0'}",
           "mqtt: {url: mqtt://me:a,hunter2@a}",
           "mqtt: {url: mqtt://a, password: a,hunter2}",
           "mqtt: {url: mqtt://a, password:hunter2}",
           "mqtt: {url: mqtt://a, pasword: hunter2}",
           "mqtt: {url: mqtt://a, password: [hunter2]}",
           "mqtt: {url: mqtt://a, password: {hunter2}}",
           "mqtt:\n  url: mqtt://a\n  password hunter2",
           "mqtt:\n  url: mqtt://a\n  password=hunter2",
           "mqtt:\n  url: mqtt://a\n  password: *hunter2",
           "mqtt:\n  url: mqtt://a\n  password: !hunter2",
           "mqtt:\n  url: mqtt://a\n  password: \"\\hunter2\"",
           "mqtt:\n  url: mqtt://a\n  password: \"hunter2\n",
           "mqtt:\n  url: mqtt://a\n  password: hunter2\n  password: hunter2",
       }) {
    EXPECT_THAT(refusal(yaml), AllOf(StartsWith("site.yaml:"), Not(HasSubstr("unter2")))) << yaml;
  }
}

}  // namespace
}  // namespace planar::app
