// The packets of one display's start on an empty broker, as a person would read them. A change that adds one
// must show here, and say why it is needed.

#include <fstream>
#include <regex>

#include "protocol/support/text.hpp"
#include "tests/mqtt/conversation.hpp"

namespace planar::testing {
namespace {

// A display has many states and pickers, so a run of them is one word, and a run of equal lines is one line.
std::string in_short(std::string_view verb, const Ids& topics) {
  static const std::regex state("/state/.*");
  static const std::regex picker("homeassistant/(time|date)[^/]*/[^/]*/");
  Ids words{std::string(verb)};
  for (const auto& topic : topics) {
    auto word = std::regex_replace(std::regex_replace(topic, state, "/state/*"), picker, "homeassistant/*/");
    if (word != words.back()) words.push_back(std::move(word));
  }
  return text::join(words, " ");
}

TEST(Transcript, OfOneDisplaysStart) {
  Conversation talk;
  std::vector<std::pair<std::string, int>> lines;
  talk.start({"tv"});
  talk.gateway->client.on_packet = [&](std::string_view verb, const Ids& topics) {
    const auto line = in_short(verb, topics);
    if (lines.empty() || lines.back().first != line) lines.emplace_back(line, 0);
    ++lines.back().second;
  };
  talk.run_for(1min);

  std::string transcript;
  for (const auto& [line, times] : lines)
    transcript += times == 1 ? line + '\n' : fmt::format("{} ({} times)\n", line, times);
  std::ifstream file(SOURCE_FOLDER "/tests/fixtures/start-of-one-display.txt");
  EXPECT_EQ(transcript, std::string(std::istreambuf_iterator(file), {}));
}

}  // namespace
}  // namespace planar::testing
