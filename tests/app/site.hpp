// A folder of a user's files, and the log that reading them gives.
#pragma once

#include <gmock/gmock.h>

#include "app/config/config.hpp"
#include "protocol/support/log.hpp"
#include "tests/harness/cpp/scratch.hpp"

namespace planar::app {

using ::testing::AllOf;
using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::IsEmpty;
using ::testing::Not;
using ::testing::StartsWith;

// Each input with what should come of it.
using Cases = std::vector<std::pair<std::string, std::string>>;

// It takes up one line, which matters to tests that expect a line number in a message.
inline const std::string any_broker = "mqtt: {url: mqtt://localhost}\n";

inline const std::string small_profile = R"({
  "format": 1, "family": "café", "models": ["C1", "C2"],
  "commands": [{"code": "POW", "name": "Power", "kind": "switch", "section": "power"}]
})";

inline std::string repeated(std::string_view piece, std::size_t times) {
  std::string result;
  while (times-- > 0) result += piece;
  return result;
}

// `text` with each `@` as 0, then as 1, and so on.
inline std::string numbered(std::string_view text, int times) {
  std::string result;
  for (int number = 0; number < times; ++number) {
    for (const char c : text) result += c == '@' ? std::to_string(number) : std::string(1, c);
  }
  return result;
}

class Site : public ::testing::Test, public testing::Scratch {
 public:
  Site() {
    log::set_sink([this](log::Level, std::string_view line) { logged.push_back(without_folder(line)); },
                  log::Level::info);
  }
  ~Site() override { log::set_sink({}, log::Level::info); }

  Config load(const std::string& yaml) const { return load_config(write("site.yaml", yaml)); }

  // The message of the UsageError, or nothing where there is none.
  template <typename Action>
  std::string refusal_by(Action action) const {
    try {
      action();
    } catch (const UsageError& error) {
      return without_folder(error.what());
    }
    return {};
  }

  std::string refusal(const std::string& yaml) const {
    return refusal_by([&] { load(yaml); });
  }

  // Each case is a configuration, with `before` and `after` round it, and a part of the message.
  void expect_refusals(const Cases& cases, const std::string& before = {},
                       const std::string& after = {}) const {
    for (const auto& [yaml, message] : cases)
      EXPECT_THAT(refusal(std::string(before).append(yaml).append(after)), HasSubstr(message))
          << yaml.substr(0, 200);
  }

  std::vector<std::string> logged;

 private:
  std::string without_folder(std::string_view line) const {
    std::string result(line);
    const auto prefix = path("");
    for (auto at = result.find(prefix); at != std::string::npos; at = result.find(prefix))
      result.erase(at, prefix.size());
    return result;
  }
};

}  // namespace planar::app
