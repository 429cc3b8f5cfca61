#include "tests/integration/live_test.hpp"

namespace planar::testing {
namespace {

class Http : public LiveTest {
 protected:
  void SetUp() override { start({{"timeout", "500ms"}}, {{"http", {{"listen", address.text()}}}}); }

  std::string response_to(std::string_view request) const {
    Connection connection(address);
    connection.send(request);
    return connection.receive_all();
  }

  const protocol::Address address = fresh_address();
};

TEST_F(Http, HealthFollowsTheBroker) {
  EXPECT_THAT(http_get(address, "/healthz"), StartsWith("HTTP/1.1 200"));
  broker.kill();
  ASSERT_TRUE(process().logs("lost the broker"));
  EXPECT_THAT(http_get(address, "/healthz"), StartsWith("HTTP/1.1 503"));
  EXPECT_THAT(http_get(address, "/metrics"), HasSubstr("\nplanar2mqtt_broker_connected 0\n"));
  broker.start();
  EXPECT_TRUE(eventually([&] { return http_get(address, "/healthz").starts_with("HTTP/1.1 200"); }));
  EXPECT_THAT(http_get(address, "/metrics"), HasSubstr("\nplanar2mqtt_broker_reconnects_total 1\n"));
}

TEST_F(Http, MetricsCountWhatHappened) {
  lobby.misbehave("lack=RCU");
  ASSERT_TRUE(eventually([&] {
    return http_get(address, "/metrics").find("\nplanar2mqtt_displays_by_status{status=\"on\"} 1\n") !=
           std::string::npos;
  }));
  for (const auto* volume : {"1", "2", "loud"}) user.ask("lobby/set/VOL", volume);
  user.ask("lobby/set/RCU", "MENU");
  user.ask("lobby/set", "{");
  const auto metrics = http_get(address, "/metrics?from=test");
  for (const std::string line :
       {"broker_connected 1", "displays_online 1", "queue_depth 0", R"(requests_total{code="ok"} 2)",
        R"(requests_total{code="invalid_value"} 1)", R"(requests_total{code="invalid_request"} 1)",
        R"(requests_total{code="timeout"} 1)", R"(request_duration_seconds_bucket{le="+Inf"} 5)"}) {
    EXPECT_THAT(metrics, HasSubstr("\nplanar2mqtt_" + line + '\n'));
  }
  EXPECT_THAT(metrics, ::testing::ContainsRegex("\nplanar2mqtt_timeouts_total [1-9]"));
}

TEST_F(Http, IsReadOnlyAndBounded) {
  EXPECT_THAT(response_to("POST /metrics HTTP/1.1\r\n\r\n"), StartsWith("HTTP/1.1 405"));
  EXPECT_THAT(response_to("HEAD /healthz HTTP/1.1\r\n\r\n"),
              AllOf(StartsWith("HTTP/1.1 200"), ::testing::EndsWith("\r\n\r\n")));
  EXPECT_THAT(http_get(address, "/"), StartsWith("HTTP/1.1 404"));
  EXPECT_THAT(response_to("nonsense\r\n\r\n"), StartsWith("HTTP/1.1 400"));
  EXPECT_THAT(response_to("GET /healthz HTTP/1.1\r\nX: " + std::string(33'000, 'x') + "\r\n\r\n"),
              Not(HasSubstr("200")));
}

TEST_F(Http, IdleConnectionsAreClosedAndShutNobodyOut) {
  std::deque<Connection> idle;
  for (int i = 0; i < 100; ++i) idle.emplace_back(address);
  EXPECT_THAT(http_get(address, "/healthz"), StartsWith("HTTP/1.1 200"));
  for (auto& connection : idle) EXPECT_EQ(connection.receive_all(), "");
}

TEST_F(Http, StaysWhereAReloadCannotMoveIt) {
  EXPECT_FALSE(gateway->reload({{"http", {{"listen", broker.address().text()}}}}));
  EXPECT_THAT(http_get(address, "/healthz"), StartsWith("HTTP/1.1 200"));
}

TEST_F(Http, IsOffUnlessAskedFor) {
  ASSERT_TRUE(gateway->reload({{"http", nullptr}}));
  EXPECT_FALSE(is_listening(address));
}

}  // namespace
}  // namespace planar::testing
