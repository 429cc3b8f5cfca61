#include "driver/fleet/request_json.hpp"

#include <gtest/gtest.h>

#include "protocol/support/text.hpp"

namespace planar::mqtt {
namespace {

// Returns the entries in the form `VOL=20`, or else the error's message, followed by the request's id.
std::string parsed(std::string_view path, std::string_view payload) {
  const auto [request, id, by] = driver::parse_request(text::split(path, '/'), payload);
  if (!request) return "error: " + request.error().message + id;
  std::string text;
  for (const auto& entry : request->entries) text += entry.command + '=' + entry.value + ' ';
  return text + id;
}

TEST(RequestParser, TakesEachFormOfSet) {
  EXPECT_EQ(parsed("set/vol", "UP 5"), "VOL=UP 5 ");
  EXPECT_EQ(parsed("set/MIN", R"("Caf\u00e9")"), "MIN=Café ");
  EXPECT_EQ(parsed("set", R"({"vol":20,"request_id":"a1","POW":true,"MIN":"HDMI2"})"),
            R"(VOL=20 POW=true MIN=HDMI2 "a1")");
}

TEST(RequestParser, TakesEachFormOfGet) {
  EXPECT_EQ(parsed("get/vol", "{"), "VOL= ");
  EXPECT_EQ(parsed("get", " \n"), "");
  EXPECT_EQ(parsed("get", R"({"request_id":7})"), "7");
  EXPECT_EQ(parsed("get", R"(["pow","VOL","POW"])"), "POW= VOL= ");
  EXPECT_EQ(parsed("get", R"({"commands":["POW"],"request_id":[1]})"), "POW= [1]");
}

TEST(RequestParser, RefusesWhatIsNotTheJsonExpected) {
  for (const auto* payload : {"", "{}", "[1]", "80", "{", R"({"VOL":1,"VOL":2})", R"({"VOL":1,"vol":2})"}) {
    EXPECT_TRUE(parsed("set", payload).starts_with("error: ")) << payload;
  }
  for (const auto* payload : {"POW", "[1]", R"("POW")", R"({"command":["POW"]})", R"({"commands":"POW"})"}) {
    EXPECT_TRUE(parsed("get", payload).starts_with("error: ")) << payload;
  }
  EXPECT_TRUE(parsed("set", R"({"request_id":"kept"})").ends_with(R"("kept")"));
}

TEST(RequestParser, KeepsToItsLimitsExactly) {
  const auto nested = [](std::size_t depth) {
    return R"({"VOL":1,"request_id":)" + std::string(depth - 1, '[') + std::string(depth - 1, ']') + '}';
  };
  EXPECT_TRUE(parsed("set", nested(8)).starts_with("VOL=1"));
  EXPECT_TRUE(parsed("set", nested(9)).starts_with("error: "));
  EXPECT_TRUE(parsed("set/VOL", std::string(65536, '1')).starts_with("VOL=1"));
  EXPECT_EQ(parsed("set/VOL", std::string(65537, '1')), "error: the payload is over the limit of 64 KiB");
}

}  // namespace
}  // namespace planar::mqtt
