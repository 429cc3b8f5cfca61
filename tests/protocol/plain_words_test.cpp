#include "protocol/profile/plain_words.hpp"

#include <gmock/gmock.h>

#include "protocol/profile/catalog.hpp"

namespace planar::protocol {
namespace {

TEST(PlainWords, NameEachSettingAndLeaveValuesAndUsersTextAlone) {
  const auto& profile = *find_family("ep24k");
  for (const auto& [subject, message, words] : std::vector<std::array<std::string, 3>>{
           {"MON_ON", "NNM: asked for 7; written before it: NNH=8",
            "Monday on minute: asked for 7; written before it: Monday on hour=8"},
           {"IP", "Takes effect with SNS.", "Takes effect with Save static IP settings."},
           {"POW", "POW was sent; its mode (WFS) can keep it off",
            "Power was sent; its mode can keep it off"},
           {"VOL", R"("BRI" is not a value of VOL)", R"("BRI" is not a value of Volume)"},
           {"", "its IP address, at /dev/VOL or VOL.lan \"", "its IP address, at /dev/VOL or VOL.lan \""},
       }) {
    EXPECT_EQ(in_plain_words(message, profile, subject), words);
  }
}

TEST(PlainWords, KeepEveryValueOfEveryCommand) {
  for (const auto& family : families()) {
    for (const auto& command : family->commands) {
      for (const auto& option : command.options)
        EXPECT_EQ(in_plain_words(option.label, *family, command.code), option.label) << command.code;
    }
  }
}

}  // namespace
}  // namespace planar::protocol
