#include "app/cli/shared/sources.hpp"

#include "tests/app/site.hpp"

namespace planar::app {
namespace {

using Sources = Site;

TEST_F(Sources, FlagsStandInForAFile) {
  const auto config = config_of(
      {.broker = "mqtt://localhost", .displays = {"a=192.0.2.21", "b=/dev/ttyS0"}, .base_topic = "av"});
  EXPECT_EQ(config.topics, (mqtt::Topics{.base = "av", .gateway = "trial"}));
  EXPECT_EQ(
      config.displays,
      load(any_broker + "displays: [{id: a, address: 192.0.2.21}, {id: b, address: /dev/ttyS0}]").displays);
}

TEST_F(Sources, FlagsAreCheckedAsAFileIs) {
  const auto with_display = [&](const std::string& argument) {
    return refusal_by([&] { config_of({.broker = "mqtt://localhost", .displays = {argument}}); });
  };
  EXPECT_EQ(with_display("lobby"), R"(the command line: --display takes ID=ADDRESS, not "lobby")");
  EXPECT_EQ(with_display("gateway=a"), "the command line: the id gateway is reserved");
  EXPECT_EQ(refusal_by([] { config_of({}); }), "give --config FILE, or --broker URL");
}

TEST_F(Sources, AModelIsANameAFamilyOrAFile) {
  const auto file = write("own.json", small_profile);
  EXPECT_EQ(model_of("ep6524k", "").name, "EP6524K");
  EXPECT_EQ(model_of("EP04K", "").profile->family, "ep04k");
  EXPECT_EQ(model_of(file, "").name, "C1");
  EXPECT_EQ(model_of("C2", file).name, "C2");
  EXPECT_THAT(refusal_by([] { model_of("EP9", ""); }), StartsWith(R"("EP9" is not a known model; give)"));
  EXPECT_THAT(refusal_by([] { model_of("", ""); }), StartsWith("a model is needed"));
}

}  // namespace
}  // namespace planar::app
