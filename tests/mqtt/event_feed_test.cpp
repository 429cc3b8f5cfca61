// The web page's events, for readers that keep up and for those that don't.
#include "app/web/event_feed.hpp"

#include "protocol/support/text.hpp"
#include "tests/mqtt/conversation.hpp"

namespace planar::testing {
namespace {

class PageEvents : public ::testing::Test, public Conversation {
 protected:
  void start_with(const Ids& ids) {
    start({});
    feed.emplace(gateway->core);
    reload(ids);
    run_for(20s);
  }
  // Takes up to `pieces` pieces, and merges their rows into `rows`.
  void read(const app::MoreBody& more, int pieces = 100) {
    for (std::string piece; pieces-- > 0 && !(piece = more().value()).empty();) {
      for (const auto line : text::split(piece, '\n')) {
        if (line.starts_with("data: {\"displays\"")) rows.clear();
        if (!line.starts_with("data: [")) continue;
        for (const auto& row : nlohmann::json::parse(line.substr(6))) {
          rows[row["id"]].merge_patch(row);
          ++rows_read;
        }
      }
    }
  }
  void set(const std::string& path, int value) {
    broker.publish({"planar/" + path, std::to_string(value)});
    run_for(300ms);
  }

  std::optional<app::EventFeed> feed;
  std::map<std::string, nlohmann::json> rows;
  int rows_read = 0;
};

TEST_F(PageEvents, AReaderThatFallsBehindGetsEachDisplayOnceWithAllThatChanged) {
  start_with({"a", "b"});
  const auto slow = feed->subscribe([] {});
  const auto quick = feed->subscribe([] {});
  read(slow);
  for (int value = 1; value <= 20; ++value) {
    set(value == 1 ? "a/set/BRI" : "a/set/CON", value);
    read(quick);
  }
  rows.clear();
  rows_read = 0;
  read(slow);
  EXPECT_EQ(rows_read, 1);
  EXPECT_EQ(rows["a"]["values"]["BRI"], 1);
  EXPECT_EQ(rows["a"]["values"]["CON"], 20);
}

TEST_F(PageEvents, AReloadInTheMiddleOfTheListStartsItAgain) {
  Ids ids;
  for (int number = 0; number < 520; ++number) {
    ids.push_back(fmt::format("d{}", number));
    install_asleep(ids.back());
  }
  start_with(ids);
  const auto reader = feed->subscribe([] {});
  read(reader, 1);
  EXPECT_THAT(rows, SizeIs(app::EventFeed::rows_in_a_slice));
  reload({"d0", "d119"});
  run_for(1s);
  read(reader);
  EXPECT_THAT(rows, ElementsAre(::testing::Key("d0"), ::testing::Key("d119")));
}

TEST_F(PageEvents, ASwapForAModelWithFewerCommandsIsTold) {
  start_with({"a"});
  const auto reader = feed->subscribe([] {});
  broker.publish({"planar/a/set/SUN_ON", "07:00"});
  run_for(1s);
  site("a").plugged_in = false;
  run_for(20s);
  site("a").panel() = make_panel("EP6504K", rig.now, {.number = 2});
  site("a").plugged_in = true;
  run_for(30s);
  read(reader);
  EXPECT_EQ(rows["a"]["model"], "EP6504K");
}

TEST_F(PageEvents, AQuietStreamIsPinged) {
  start_with({});
  int wakes = 0;
  const auto reader = feed->subscribe([&] { ++wakes; });
  read(reader);
  ASSERT_TRUE(run_until([&] { return wakes > 0; }, 5s + 1ms));
  EXPECT_EQ(reader(), "event: ping\ndata: {}\n\n");
}

}  // namespace
}  // namespace planar::testing
