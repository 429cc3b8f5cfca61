#include "app/files/text_file.hpp"

#include "protocol/profile/profile.hpp"
#include "tests/app/site.hpp"

namespace planar::app {
namespace {

using namespace std::string_literals;

// Every way to save a text whose only letter beyond ASCII is é.
std::vector<std::string> ways_to_save(const std::string& text) {
  std::vector<std::string> ways;
  for (const auto* line_end : {"\n", "\r\n", "\r"}) {
    std::string utf8;
    for (const char c : text) utf8 += c == '\n' ? line_end : std::string(1, c);
    auto latin = utf8;
    std::erase(latin, '\xC3');
    std::ranges::replace(latin, '\xA9', '\xE9');
    std::string little;
    std::string big;
    for (const char c : latin) {
      little += {c, '\0'};
      big += {'\0', c};
    }
    ways.insert(ways.end(),
                {utf8, "\xEF\xBB\xBF" + utf8, latin, little, "\xFF\xFE" + little, big, "\xFE\xFF" + big});
  }
  return ways;
}

using TextFile = Site;

TEST_F(TextFile, EachKindGivesTheSameHoweverItIsSaved) {
  const auto yaml = ways_to_save(
      "name: a\nmqtt:\n  url: mqtt://a\n  username: andré\n  password_file: secret\ndisplays: a.csv\n");
  const auto csv = ways_to_save("id,address,name,profile\n007,a,\"Le\nCafé\",own.json\n");
  const auto profile = ways_to_save(small_profile);
  const auto password = ways_to_save("sésame\n");
  for (std::size_t way = 0; way < yaml.size(); ++way) {
    SCOPED_TRACE(way);
    write("a.csv", csv[way]);
    write("own.json", profile[way]);
    write("secret", password[way]);
    const auto config = load(yaml[way]);
    EXPECT_EQ(config.broker.username, "andré");
    EXPECT_EQ(config.broker.password, "sésame");
    EXPECT_EQ(config.displays.at(0).id, "007");
    EXPECT_EQ(config.displays.at(0).name, "Le Café");
    EXPECT_EQ(config.displays.at(0).profile->family, "café");
  }
}

TEST_F(TextFile, IsDecodedToUtf8WithPlainLineEnds) {
  for (const auto& [bytes, text] : Cases{
           {"", ""},
           {"\x80 \x96", "€ –"},
           {"\x84Gru\xDF\x93", "„Gruß“"},
           {"\xFF\xFE\x3D\xD8\xFA\xDC", "📺"},
           {"\xFF\xFE\0\0\xE9\0\0\0"s, "é"},
           {"\0\0\xFE\xFF\0\0\0\xE9"s, "é"},
           {"\uFEFF\uFEFFa", "a"},
           {"a\r\r\nb\r\rc\n\x1A", "a\nb\n\nc\n"},
       }) {
    EXPECT_EQ(decode_text(bytes).value_or("refused"), text);
  }
}

TEST_F(TextFile, WhatCanNotBeDecodedIsRefusedWithItsLine) {
  for (const auto& [bytes, message] : Cases{
           {"Café\r\nCaf\xE9", "line 2 is not UTF-8, though the rest is"},
           {"\uFEFFa\n\nCaf\xE9", "line 3 is not UTF-8, though the rest is"},
           {"a\rb\x81", "line 2 is not valid WINDOWS-1252"},
           {"\xFF\xFEz\0\n\0z"s, "line 2 is not valid UTF-16LE"},
           {"\xFE\xFF\xD8\x3D\0z"s, "line 1 is not valid UTF-16BE"},
           {"first\nsecond\0"s, "line 2 holds a zero byte"},
           {"PK\x03\x04", "this is a workbook or an archive"},
           {"\xD0\xCF\x11\xE0", "this is a workbook or an archive"},
       }) {
    const auto text = decode_text(bytes);
    EXPECT_THAT(text ? "" : text.error(), StartsWith(message));
  }
}

TEST_F(TextFile, TheGuessAtACodePageIsLogged) {
  EXPECT_EQ(or_refuse(read_text_file(write("a", "a\nCaf\xE9"))), "a\nCafé");
  EXPECT_THAT(logged, ElementsAre(StartsWith("a:2: not UTF-8, so read as Windows-1252")));
}

TEST_F(TextFile, AnErrorStartsWithTheName) {
  const auto error_of = [&](const std::string& file) {
    return refusal_by([&] { or_refuse(read_text_file(file)); });
  };
  std::filesystem::create_directory(path("folder"));
  EXPECT_EQ(error_of(path("folder")), "folder: Is a directory");
  EXPECT_THAT(error_of(write("a.xlsx", "PK\x03\x04")), StartsWith("a.xlsx: this is a workbook"));
  EXPECT_EQ(error_of(write("big", std::string(largest_file + 1, 'a'))),
            "big: the file is over the limit of 16 MiB");
  EXPECT_EQ(error_of("/dev/zero"), "/dev/zero: the file is over the limit of 16 MiB");
}

}  // namespace
}  // namespace planar::app
