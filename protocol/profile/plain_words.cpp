#include "protocol/profile/plain_words.hpp"

#include <cctype>

namespace planar::protocol {
namespace {

// The dots and hyphens keep a path or a host's name in one piece.
std::size_t length_of_word(std::string_view text) {
  if (text.starts_with('"')) return std::min(text.find('"', 1), text.size() - 1) + 1;
  const auto is_in_word = [](unsigned char c) {
    return std::isalnum(c) != 0 || c == '_' || c == '/' || c == '.' || c == '-';
  };
  const std::string_view word(text.begin(), std::ranges::find_if_not(text, is_in_word));
  return std::max(text::trim_end(word, ".").size(), std::size_t{1});
}

bool is_in_a_value(std::string_view word, const Command& command) {
  return std::ranges::any_of(command.options, [&](const Option& option) {
    return std::ranges::count(text::split(option.label, ' '), word) > 0;
  });
}

}  // namespace

std::string in_plain_words(std::string_view text, const Profile& profile, std::string_view subject) {
  const auto* about = profile.find(subject);
  std::string result;
  while (!text.empty()) {
    const auto word = text.substr(0, length_of_word(text));
    const auto* command = profile.find(word);
    const bool stays = !command || text.starts_with(command->name) || (about && is_in_a_value(word, *about));
    text.remove_prefix(word.size());
    if (stays) {
      result += word;
    } else if (result.ends_with(" (") && text.starts_with(')')) {
      // The code only glosses the words before it.
      result.resize(result.size() - 2);
      text.remove_prefix(1);
    } else {
      result += command->name;
    }
  }
  return result;
}

}  // namespace planar::protocol
