// What is published, skipped, sent again and cleared.

#include "tests/mqtt/bare_hub.hpp"

namespace planar::testing {
namespace {

class Retaining : public BareHub {
 protected:
  void clear_two() {
    bare.registry().clear({"gone", [] { return Ids{"planar/gone/x", "planar/gone/info"}; },
                           [this] { return is_wanted; },
                           [this](bool is_whole) { endings.push_back(is_whole); }});
  }

  Store values{{"x", "1"}, {"y", "1"}};
  mqtt::Documents documents{
      bare.registry(), timers, mqtt::Rank::groups, [this](const std::string& id) {
        std::vector<mqtt::Message> messages;
        for (const auto& [leaf, value] : values)
          messages.push_back(mqtt::retained_message(fmt::format("planar/{}/{}", id, leaf), value));
        return messages;
      }};
  bool is_wanted = true;
  std::vector<bool> endings;
};

TEST_F(Retaining, GathersChangesAndSkipsWhatIsUnchanged) {
  documents.changed("a");
  run_for(1s);
  for (const auto* value : {"2", "3"}) {
    values["x"] = value;
    documents.changed("a", 100ms);
    run_for(60ms);
  }
  run_for(1s);
  EXPECT_THAT(broker.history["planar/a/x"], ElementsAre("1", "3"));
  EXPECT_THAT(broker.history["planar/a/y"], ElementsAre("1"));
}

TEST_F(Retaining, SendsAgainJustWhatIsInTheScope) {
  documents.changed("a");
  documents.changed("b");
  run_for(1s);
  bare.registry().resend_topic("planar/a/x");
  run_for(1s);
  bare.registry().resend({"a"});
  run_for(1s);
  bare.registry().resend(mqtt::everything);
  run_for(1s);
  EXPECT_THAT((std::array{count("planar/a/x"), count("planar/a/y"), count("planar/b/x")}),
              ElementsAre(4, 3, 2));
}

TEST_F(Retaining, SendsNothingForWhatIsForgotten) {
  documents.changed("a");
  documents.forget("a");
  run_for(1s);
  EXPECT_THAT(topics_of(broker.store, "a"), IsEmpty());
}

TEST_F(Retaining, ClearsInOrderAndRepeatsALostClearingForAWhile) {
  clear_two();
  run_for(1s);
  EXPECT_THAT(std::span(broker.order).last(2), ElementsAre("planar/gone/x", "planar/gone/info"));
  EXPECT_THAT(endings, ElementsAre(true));
  for (const auto pause : {Duration{1s}, mqtt::Registry::clearings_are_kept_for}) {
    run_for(pause);
    bare.registry().resend_topic("planar/gone/x");
    run_for(1s);
  }
  EXPECT_THAT(broker.history["planar/gone/x"], ElementsAre("", ""));
}

TEST_F(Retaining, AsksAgainWhetherAClearingIsWantedAfterAPause) {
  bare.registry().pause_clearing(true);
  clear_two();
  run_for(1min);
  is_wanted = false;
  bare.registry().pause_clearing(false);
  run_for(1s);
  EXPECT_EQ(count("planar/gone/x"), 0U);
  EXPECT_THAT(endings, ElementsAre(false));
}

TEST_F(Retaining, CallsNoClearingWholeThatTheBrokerDidNotConfirm) {
  connect();
  broker.habits.is_hung = true;
  clear_two();
  run_for(1min);
  EXPECT_THAT(endings, ElementsAre(false));
}

}  // namespace
}  // namespace planar::testing
