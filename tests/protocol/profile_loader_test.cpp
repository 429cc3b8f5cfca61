#include "protocol/profile/profile_loader.hpp"

#include <gmock/gmock.h>

#include "protocol/support/json_input.hpp"
#include "tests/harness/cpp/samples.hpp"

namespace planar::protocol {
namespace {

Json projector() {
  return Json::parse(testing::read_file(testing::source_path("tests/fixtures/projector.json")));
}

TEST(ProfileLoader, ReadsAUsersOwnTable) {
  const auto profile = load_profile(projector().dump()).value();
  EXPECT_EQ(profile->family, "beam");
  EXPECT_EQ(profile->find("TLT")->offset, -20);
  EXPECT_EQ(profile->find("QHM")->read_with, profile->find("QUIET_FROM")->index);
}

TEST(ProfileLoader, NamesTheEntryAtFault) {
  const std::vector<std::tuple<const char*, Json, const char*>> faults{
      {"/format", 2, "the profile: its format needs a newer"},
      {"/family", 5, R"("family" must be one line of text)"},
      {"/models", "BEAM-1", R"("models" must be a list)"},
      {"/colour", "red", R"("colour" is not a key here)"},
      {"/commands", 1, R"("commands" must be a list)"},
      {"/commands/0/code", "PWR", "it needs POW"},
      {"/commands/1", 7, R"(entry 2 of "commands": must be a JSON object)"},
      {"/commands/1", {{"name", "Input"}}, R"(entry 2 of "commands": "code" is missing)"},
      {"/commands/1/code", "POW", R"(command "POW": it is listed twice)"},
      {"/commands/1/code", "min", R"(command "min": a code is three of)"},
      {"/commands/1/kind", "dial", R"(command "MIN": the kind "dial" is not one of switch)"},
      {"/commands/1/values", Json::array(), "must give each label its byte"},
      {"/commands/1/values/Side", 256, R"(command "MIN": "Side" must be a whole number from 0 to 255)"},
      {"/commands/1/values/front", 3, R"("front" repeats another label)"},
      {"/commands/1/values/None", 3, R"("None" can't be a label)"},
      {"/commands/1/guarded", "yes", R"("guarded" must be true or false)"},
      {"/commands/1/icon", "lamp", R"("icon" must be like)"},
      {"/commands/1/rereads", {"sound"}, R"(command "MIN": "rereads" names the section "sound")"},
      {"/commands/1/role", "source", R"(command "MIN": the role "source" is not one of none, input, volume)"},
      {"/commands/1/role", "volume", R"(command "MIN": the role volume needs the kind number)"},
      {"/commands/0/role", "mute", "POW can have no role"},
      {"/commands/2/range", {1}, R"(command "TLT": "range" must be [low, high])"},
      {"/commands/2/range", {5, 4}, R"(command "TLT": "range" must be a whole number from 5)"},
      {"/commands/2/range", {-30, 200}, "does not fit in one signed byte"},
      {"/composites/0/parts", {"QHH"}, R"(command "QUIET_FROM": it needs 2 "parts")"},
      {"/composites/0/parts", {"QHH", "MIN"}, "MIN must be a writable number"},
      {"/composites/0/parts", {"QHH", "XYZ"}, R"("parts" names "XYZ")"},
      {"/wakes_with", {{"MIN", "Top"}}, R"("wakes_with" must give one setting)"},
  };
  for (const auto& [pointer, value, message] : faults) {
    auto json = projector();
    json[Json::json_pointer(pointer)] = value;
    const auto profile = load_profile(json.dump());
    ASSERT_FALSE(profile) << pointer;
    EXPECT_THAT(profile.error(), ::testing::HasSubstr(message));
  }
  EXPECT_THAT(load_profile("{\n\"format\": ,").error(), ::testing::HasSubstr("line 2"));
}

TEST(ProfileLoader, GivesRolesByPlanarsCodesWhereNoneAreNamed) {
  const auto profile = load_profile(projector().dump()).value();
  EXPECT_EQ(profile->find(Role::input), profile->find("MIN"));
  EXPECT_EQ(profile->find(Role::mac_address), nullptr);
}

TEST(ProfileLoader, ANamedRoleTakesThePlaceOfTheDefault) {
  const auto profile = testing::profile_with_other_codes();
  EXPECT_EQ(profile->find(Role::input)->code, "SRC");
  EXPECT_EQ(profile->find("MIN")->role, Role::none);
  EXPECT_EQ(profile->find(Role::firmware), nullptr);
}

TEST(ProfileLoader, RefusesARoleThatIsGivenTwice) {
  auto json = Json::parse(testing::read_file(testing::source_path("tests/fixtures/other-codes.json")));
  json["commands"][6]["role"] = "input";
  EXPECT_THAT(load_profile(json.dump()).error(),
              ::testing::HasSubstr(R"(command "MIN": SRC has the role input already)"));
}

TEST(ProfileLoader, ABuiltInFamilyMustSayHowItIsRecognised) {
  auto json = Json::parse(testing::read_file(testing::source_path("protocol/profiles/ep24k.json")));
  ASSERT_TRUE(load_family(json.dump()));
  for (auto& command : json["commands"]) {
    if (command["code"] == "MNA") command["role"] = "none";
  }
  EXPECT_THAT(load_family(json.dump()).error(), ::testing::HasSubstr("the family ep24k needs MNA"));
  json.erase("identify_by");
  EXPECT_THAT(load_family(json.dump()).error(),
              ::testing::HasSubstr("the family ep24k needs \"identify_by\""));
}

TEST(ProfileLoader, ANameThatTwoEntriesShareNamesNeither) {
  auto json = projector();
  json["commands"][1]["name"] = "Lens shift";
  EXPECT_EQ(load_profile(json.dump()).value()->find_by_code_or_name("LENS-SHIFT")->code, "MIN");
  json["commands"][2]["name"] = "lens_shift";
  EXPECT_EQ(load_profile(json.dump()).value()->find_by_code_or_name("LENS-SHIFT"), nullptr);
}

}  // namespace
}  // namespace planar::protocol
