#include <random>

#include "app/manage/edits.hpp"
#include "app/manage/site_documents.hpp"
#include "protocol/support/text.hpp"
#include "tests/app/site.hpp"

namespace planar::app {
namespace {

class PageEntries : public Site {
 public:
  Config load_with(const std::string& yaml, const std::string& entries) const {
    write("site.json", R"({"format": 1, )" + entries + '}');
    return load(managed + yaml);
  }

  static Trial attempt(const Config& config, const std::vector<Edit>& edits) {
    return try_edits(config, edits, [](const std::string&) { return std::vector<std::string>{"10.0.0.1"}; });
  }

  static std::vector<std::string> disabled(const Config& config) {
    std::vector<std::string> paths(config.faults.size());
    std::ranges::transform(config.faults, paths.begin(),
                           [](const SiteFault& each) { return each.entry.path(); });
    return paths;
  }

  static inline const std::string managed = "web: {listen: '127.0.0.1:1', manage: true}\nstate_dir: .\n";
};

TEST_F(PageEntries, ManageIsASwitchOrAListAndNeedsAStateDirectory) {
  expect_refusals({{"maybe", "manage must be true or false"},
                   {"[]", "or a list"},
                   {"[10.0.0.0/40]", "is neither a network"}},
                  "state_dir: .\nweb: {listen: '127.0.0.1:1', manage: ", "}");
  EXPECT_THAT(refusal("web: {listen: '127.0.0.1:1', manage: true}"),
              HasSubstr("site.yaml:1: manage needs a state directory"));
  EXPECT_FALSE(load("web: {listen: '127.0.0.1:1', manage: off}").is_managed());
}

TEST_F(PageEntries, TakeTheDefaultsAndLeaveVariablesAlone) {
  const auto config = load_with("defaults: {poll: 9s, hold: {KLC: ON}}",
                                R"("displays": [{"id": "a", "address": "10.0.0.1", "name": "${PATH}"}])");
  ASSERT_EQ(config.displays.size(), 1);
  EXPECT_EQ(config.displays[0].name, "${PATH}");
  EXPECT_EQ(config.displays[0].poll, 9s);
  EXPECT_FALSE(config.displays[0].hold_is_the_pages);
}

TEST_F(PageEntries, WithAMistakeAreLeftOutByThemselves) {
  const auto config = load_with("displays: [{id: fixed, address: 10.0.0.9}]", R"(
      "displays": [{"id": "a", "address": "10.0.0.1", "groups": ["x", "fixed"]}, {"id": "x", "address": "10.0.0.1"},
                   {"id": "b", "address": "10.0.0.2", "allow_guarded": true}, {"id": "c", "address": "10.0.0.3", "baseline": "gone"}],
      "scenes": {"good": {"VOL": 1}, "bad": 7})");
  EXPECT_THAT(disabled(config), ElementsAre("displays/a", "displays/b", "displays/c", "scenes/bad"));
  EXPECT_EQ(config.displays.size(), 2);
  EXPECT_THAT(config.agenda->scene_ids(), ElementsAre("good"));
}

TEST_F(PageEntries, AreExportedAsAFileThatRunsThoughABaselineNamesADisabledScene) {
  const auto yaml = exported_yaml(load_with("", R"(
      "displays": [{"id": "a", "address": "10.0.0.1", "baseline": ["bad", "good"]},
                   {"id": "b", "address": "10.0.0.2", "baseline": "bad"}],
      "scenes": {"good": {"VOL": 1}, "bad": 7})"));
  EXPECT_THAT(yaml, HasSubstr("# Left out of the baseline of a: bad\n"));
  write("site.json", R"({"format": 1})");
  const auto exported = load(yaml);
  ASSERT_EQ(exported.displays.size(), 2);
  EXPECT_THAT(exported.displays[0].baseline, ElementsAre("good"));
  EXPECT_TRUE(exported.displays[1].baseline.empty());
}

TEST_F(PageEntries, ThatCannotBeReadNameTheCauseAndBlockNoStart) {
  for (const auto& [text, cause] :
       Cases{{"", "it is empty"},
             {"[]", "must be an object"},
             {R"({"format": 2})", "a newer planar2mqtt"},
             {R"({"format": 1, "rooms": {}})", "unknown key"},
             {R"({"format": 1, "displays": [7]})", "has no id"},
             {R"({"format": 1, "displays": [{"id": "a"}, {"id": "a"}]})", "two displays"}}) {
    write("site.json", text);
    const auto config = load(
        managed + "defaults: {baseline: theirs}\ngroups: {wall: {}}\ndisplays: [{id: a, address: 10.0.0.1}]");
    EXPECT_THAT(config.site_file.failure, HasSubstr(cause));
    EXPECT_EQ(config.displays.size(), 1);
  }
}

TEST_F(PageEntries, ThatTheConfigurationRefersToCannotBeRemoved) {
  const std::string entries =
      R"("displays": [{"id": "a", "address": "10.0.0.1", "groups": "wall"}], "scenes": {"day": {"VOL": 1}})";
  const std::string schedule =
      "displays: [{id: b, address: 10.0.0.2}]\nschedules: {s: {for: a, times: [{at: '07:00', scene: day}]}}";
  const EntryName display{EntryKind::displays, "a"};
  const EntryName scene{EntryKind::scenes, "day"};
  for (const auto& [yaml, entry] : std::vector<std::pair<std::string, EntryName>>{
           {"groups: {wall: {}}", display},
           {schedule, display},
           {schedule, scene},
           {"defaults: {baseline: day}", scene},
           {"displays: [{id: b, address: 10.0.0.2, baseline: day}]", scene}}) {
    const auto config = load_with(yaml, entries);
    EXPECT_THAT(disabled(config), IsEmpty());
    const auto refusals = attempt(config, {{entry}}).refusals;
    ASSERT_FALSE(refusals.empty()) << yaml;
    EXPECT_EQ(refusals.front().status, 409);
    write("site.json", R"({"format": 1})");
    EXPECT_NE(refusal(managed + yaml), "");
  }
}

TEST_F(PageEntries, ThatAreDisabledExcuseOnlyAReferenceToThemselves) {
  const std::string outside = R"("displays": [{"id": "a", "address": "192.0.2.1", "groups": ["wall"]}])";
  const std::string yaml = "displays: [{id: b, address: 10.0.0.2}]\nscenes: {day: {VOL: 1}}\n";
  const auto config =
      load_with(yaml + "schedules: {s: {for: [b, wall], times: [{at: '07:00', scene: day}]}}", outside);
  EXPECT_EQ(config.agenda->schedules.size(), 1);
  EXPECT_EQ(attempt(config, {{{EntryKind::displays, "a"}}}).refusals.at(0).status, 409);
  EXPECT_THAT(refusal(managed + yaml + "schedules: {s: {for: b, times: [{at: '07:00', scene: dya}]}}"),
              HasSubstr("is not a scene"));
}

TEST_F(PageEntries, MayComeOneByOneToAScheduleThatAwaitsThem) {
  const std::string yaml =
      "scenes: {day: {VOL: 1}}\nschedules: {s: {for: [a, b], times: [{at: '07:00', scene: day}]}}";
  const EntryName first{EntryKind::displays, "a"};
  const auto trial = attempt(load(managed + yaml), {{first, protocol::Json{{"address", "10.0.0.1"}}}});
  EXPECT_THAT(trial.refusals, IsEmpty());
  write("site.json", trial.config.site_file.text);
  EXPECT_EQ(attempt(load(managed + yaml), {{first}}).refusals.at(0).status, 409);
}

TEST_F(PageEntries, ThatAnOlderFileLacksMayComeBackOneByOne) {
  auto config = load_with("displays: [{id: b, address: 10.0.0.2, baseline: [day, night]}]",
                          R"("scenes": {"day": {"VOL": 1}, "night": {"VOL": 2}})");
  take_site_file(config, {R"({"format": 1})"});
  for (const auto* id : {"day", "night"}) {
    ASSERT_THAT(disabled(config), Contains(fmt::format("scenes/{}", id)));
    const auto trial = attempt(config, {{{EntryKind::scenes, id}, protocol::Json{{"VOL", 3}}}});
    ASSERT_THAT(trial.refusals, IsEmpty());
    config = trial.config;
  }
  EXPECT_THAT(disabled(config), IsEmpty());
}

TEST_F(PageEntries, TakeTheDefaultProfileAsItWasLoaded) {
  write("own.json", small_profile);
  const auto config = load(managed + "defaults: {profile: own.json}");
  write("own.json", "half saved");
  const auto trial = attempt(config, {{{EntryKind::displays, "a"}, protocol::Json{{"address", "10.0.0.1"}}}});
  EXPECT_EQ(trial.config.displays.at(0).profile->family, "café");
}

TEST_F(PageEntries, MayNotReachALockedDisplayByAnotherName) {
  const auto config = load_with("displays: [{id: fixed, address: screen.test}]", R"("scenes": {})");
  const auto refusals =
      attempt(config, {{{EntryKind::displays, "a"}, protocol::Json{{"address", "10.0.0.1"}}}}).refusals;
  ASSERT_EQ(refusals.size(), 1);
  EXPECT_EQ(refusals.front().status, 409);
}

TEST_F(PageEntries, AfterAnyAcceptedEditsOpenWithNothingDisabled) {
  constexpr auto edits = std::to_array<std::pair<EntryKind, const char*>>({
      {EntryKind::displays, R"({"address": "10.0.0.@"})"},
      {EntryKind::displays, R"({"address": "10.0.0.1", "monitor_id": @, "groups": ["n@"]})"},
      {EntryKind::displays,
       R"({"address": "10.0.1.@", "baseline": "n@", "input_names": {"HDMI1": "Player"}})"},
      {EntryKind::groups, "{}"},
      {EntryKind::scenes, R"({"VOL": @})"},
      {EntryKind::scenes, R"({"MIN": "Player"})"},
      {EntryKind::schedules, R"({"for": "n@", "times": [{"at": "07:00", "scene": "n@"}]})"},
  });
  std::mt19937 random(24);
  const std::string yaml = managed + "displays: [{id: n0, address: 10.0.0.2}]";
  auto config = load(yaml);
  int accepted = 0;
  for (int step = 0; step < 1500; ++step) {
    const auto& [kind, keys] = edits.at(random() % edits.size());
    Edit edit{{kind, fmt::format("n{}", random() % 4)}};
    if (random() % 3 != 0)
      edit.keys = protocol::Json::parse(text::replace_all(keys, "@", std::to_string(random() % 4)));
    const auto trial = attempt(config, {edit});
    if (!trial.refusals.empty()) continue;
    ++accepted;
    write("site.json", trial.config.site_file.text);
    config = load(yaml);
    ASSERT_THAT(disabled(config), IsEmpty()) << step << config.site_file.text;
    ASSERT_EQ(config.displays.size(), trial.config.displays.size());
  }
  EXPECT_GT(accepted, 300);
}

}  // namespace
}  // namespace planar::app
