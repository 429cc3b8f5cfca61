// Each worked example of the manuals, with its literal bytes both ways. No simulator takes part.
#include "driver/display.hpp"
#include "driver/line/line.hpp"
#include "tests/driver/driver_test.hpp"

namespace planar::testing {
namespace {

class ManualExample : public ::testing::Test, protocol::Link {
 protected:
  void connect(const char* model, std::uint8_t monitor_id) {
    auto settings = FakeFleet::display();
    settings.profile = protocol::find_model(model)->profile;
    settings.monitor_id = monitor_id;
    settings.allow_guarded = true;
    settings.poll = {};
    line_.add(display_.emplace(settings, environment_, [] {}));
    line_.link_opened(now_);
    // The gateway first makes sure that the display is on and listening.
    display_->submit({Verb::get, {{"POW"}}}, now_);
    for (int i = 0; i < 3; ++i) answer_with(1);
  }

  std::string converse(driver::Request request,
                       const std::vector<std::pair<const char*, const char*>>& exchanges) {
    std::string outcome = "no result";
    request.on_result = [&](const driver::Result& result) { outcome = summary(result); };
    display_->submit(std::move(request), now_ += 1s);
    for (const auto& [transmit, reply] : exchanges) {
      line_.advance(*this, now_, [] { return true; });
      // Between the examples' own frames the gateway sends only reads, to wait for a warm-up to end or to
      // flush out a late reply.
      for (int i = 0; i < 2 && sent_ != bytes(transmit) && sent_.size() == 7; ++i) answer_with(1);
      EXPECT_EQ(protocol::hex(sent_), transmit);
      line_.link_received(bytes(reply), now_);
    }
    line_.advance(*this, now_, [] { return true; });
    return outcome;
  }

  std::string set(const char* command, const char* value, const char* transmit, const char* reply) {
    return converse(set_request(command, value), {{transmit, reply}});
  }
  std::string get(const char* command, const char* transmit, const char* reply) {
    return converse({Verb::get, {{command}}}, {{transmit, reply}});
  }

 private:
  void answer_with(std::uint8_t value) {
    line_.advance(*this, now_, [] { return true; });
    line_.link_received(protocol::Bytes{7, sent_.at(1), 0, sent_.at(3), sent_.at(4), sent_.at(5), value, 8},
                        now_);
    line_.advance(*this, now_, [] { return true; });
  }
  void send(protocol::ByteView frame, int /*baud*/) override { sent_.assign(frame.begin(), frame.end()); }
  protocol::Withdrawal withdraw_undelivered() override { return protocol::Withdrawal::still_open; }
  void reopen() override {}
  void reset_backoff() override {}

  Time now_ = Time{} + 1h;
  driver::Environment environment_;
  driver::Line line_{FakeFleet::display().address, environment_.statistics};
  std::optional<driver::Display> display_;
  protocol::Bytes sent_;
};

TEST_F(ManualExample, Ep04k) {
  connect("EP6504K", 0);
  EXPECT_EQ(set("POW", "OFF", "07 00 02 50 4F 57 00 08", "07 00 00 50 4F 57 00 08"), "ok POW=OFF");
  EXPECT_EQ(get("POW", "07 00 01 50 4F 57 08", "07 00 00 50 4F 57 00 08"), "ok POW=OFF");
  EXPECT_EQ(set("POW", "ON", "07 00 02 50 4F 57 01 08", "07 00 00 50 4F 57 01 08"), "ok POW=ON");
  EXPECT_EQ(get("POW", "07 00 01 50 4F 57 08", "07 00 00 50 4F 57 01 08"), "ok POW=ON");
  EXPECT_EQ(get("BRI", "07 00 01 42 52 49 08", "07 00 00 42 52 49 50 08"), "ok BRI=80");
  EXPECT_EQ(set("BRI", "80", "07 00 02 42 52 49 50 08", "07 00 00 42 52 49 50 08"), "ok BRI=80");
  EXPECT_EQ(set("CON", "30", "07 00 02 43 4F 4E 1E 08", "07 00 00 43 4F 4E 1E 08"), "ok CON=30");
  EXPECT_EQ(get("CON", "07 00 01 43 4F 4E 08", "07 00 00 43 4F 4E 32 08"), "ok CON=50");
  EXPECT_EQ(set("ASP", "4:3", "07 00 02 41 53 50 02 08", "07 00 00 41 53 50 02 08"), "ok ASP=4:3");
  EXPECT_EQ(set("RCU", "UP", "07 00 02 52 43 55 02 08", "07 00 00 52 43 55 02 08"), "ok RCU=UP");
  EXPECT_EQ(set("ALL", "PRESS", "07 00 02 41 4C 4C 00 08", "07 00 00 41 4C 4C 00 08"), "ok ALL=PRESS");
  EXPECT_EQ(get("SER", "07 00 01 53 45 52 08", "07 00 00 53 45 52 41 42 43 30 31 32 33 34 35 36 37 38 39 08"),
            "ok SER=ABC0123456789");
  EXPECT_EQ(get("GVE", "07 00 01 47 56 45 08", "07 00 00 47 56 45 56 31 2E 30 30 32 08"), "ok GVE=V1.002");
}

TEST_F(ManualExample, Ep24k) {
  connect("EP6524K", 1);
  EXPECT_EQ(set("POW", "OFF", "07 01 02 50 4F 57 00 08", "07 01 00 50 4F 57 00 08"), "ok POW=OFF");
  EXPECT_EQ(get("POW", "07 01 01 50 4F 57 08", "07 01 00 50 4F 57 00 08"), "ok POW=OFF");
  EXPECT_EQ(set("POW", "ON", "07 01 02 50 4F 57 01 08", "07 01 00 50 4F 57 01 08"), "ok POW=ON");
  EXPECT_EQ(get("POW", "07 01 01 50 4F 57 08", "07 01 00 50 4F 57 01 08"), "ok POW=ON");
  EXPECT_EQ(get("BRI", "07 01 01 42 52 49 08", "07 01 00 42 52 49 50 08"), "ok BRI=80");
  EXPECT_EQ(set("BRI", "80", "07 01 02 42 52 49 50 08", "07 01 00 42 52 49 50 08"), "ok BRI=80");
  EXPECT_EQ(set("CON", "30", "07 01 02 43 4F 4E 1E 08", "07 01 00 43 4F 4E 1E 08"), "ok CON=30");
  EXPECT_EQ(get("CON", "07 01 01 43 4F 4E 08", "07 01 00 43 4F 4E 32 08"), "ok CON=50");
  EXPECT_EQ(set("ASP", "4:3", "07 01 02 41 53 50 02 08", "07 01 00 41 53 50 02 08"), "ok ASP=4:3");
  EXPECT_EQ(converse({Verb::get, {{"MAC"}}}, {{"07 01 02 4D 41 43 00 08", "07 01 00 4D 41 43 00 08"},
                                              {"07 01 02 4D 41 43 01 08", "07 01 00 4D 41 43 08 08"},
                                              {"07 01 02 4D 41 43 02 08", "07 01 00 4D 41 43 07 08"},
                                              {"07 01 02 4D 41 43 03 08", "07 01 00 4D 41 43 FF 08"},
                                              {"07 01 02 4D 41 43 04 08", "07 01 00 4D 41 43 0D 08"},
                                              {"07 01 02 4D 41 43 05 08", "07 01 00 4D 41 43 2A 08"}}),
            "ok MAC=00:08:07:ff:0d:2a");
  EXPECT_EQ(set("RCU", "UP", "07 01 02 52 43 55 02 08", "07 01 00 52 43 55 02 08"), "ok RCU=UP");
  EXPECT_EQ(set("ALL", "PRESS", "07 01 02 41 4C 4C 00 08", "07 01 00 41 4C 4C 00 08"), "ok ALL=PRESS");
  EXPECT_EQ(get("SER", "07 01 01 53 45 52 08", "07 01 00 53 45 52 41 42 43 30 31 32 33 34 35 36 37 38 39 08"),
            "ok SER=ABC0123456789");
  EXPECT_EQ(get("GVE", "07 01 01 47 56 45 08", "07 01 00 47 56 45 56 31 2E 30 30 32 08"), "ok GVE=V1.002");
}

}  // namespace
}  // namespace planar::testing
