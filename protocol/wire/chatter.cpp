#include "protocol/wire/chatter.hpp"

#include <algorithm>
#include <array>

#include "protocol/support/text.hpp"

namespace planar::protocol {
namespace {

constexpr std::size_t most_chatter = 256;
constexpr std::size_t most_words = 120;
// A command's code and the noise of a wrong baud rate make shorter runs of readable characters than this.
constexpr std::size_t shortest_phrase = 6;
constexpr std::uint8_t iac = 0xFF;

// IAC, and then WILL, WONT, DO or DONT.
bool starts_negotiation(std::uint8_t first, std::uint8_t second) {
  return first == iac && second >= 0xFB && second < iac;
}

}  // namespace

void Chatter::connected() { *this = {}; }

void Chatter::received(ByteView bytes) {
  const auto room = std::min(most_chatter - bytes_.size(), bytes.size());
  const bool is_opening = received_ == bytes_.size() && received_ < 2;
  bytes_.insert(bytes_.end(), bytes.begin(), bytes.begin() + static_cast<std::ptrdiff_t>(room));
  received_ += bytes.size();
  if (is_opening && bytes_.size() >= 2) greeted_in_telnet_ = starts_negotiation(bytes_[0], bytes_[1]);
}

bool Chatter::has_doubled_ff() const { return !std::ranges::search_n(bytes_, 2, iac).empty(); }

std::string Chatter::words() const {
  std::string lines;
  for (std::size_t i = 0; i < bytes_.size(); ++i) {
    lines += bytes_[i] >= ' ' && bytes_[i] <= '~' ? static_cast<char>(bytes_[i]) : '\n';
    // The option that is negotiated may look like a letter.
    if (i + 1 < bytes_.size() && starts_negotiation(bytes_[i], bytes_[i + 1])) i += 2;
  }
  std::vector<std::string> phrases;
  for (const auto line : text::split(lines, '\n')) {
    const std::string phrase(text::trim(line));
    if (phrase.size() >= shortest_phrase && std::ranges::count(phrases, phrase) == 0)
      phrases.push_back(phrase);
  }
  return text::join(phrases, " ").substr(0, most_words);
}

bool tells_of_another_user(std::string_view words) {
  // Only whole words count, or the banner of a BusyBox console would.
  const auto lower = ' ' + text::collapse(text::lower(words), " .,:;!()-", " ") + ' ';
  return std::ranges::any_of(std::array{" in use ", " busy ", " kicked ", " already ", " too many "},
                             [&](const char* sign) { return lower.find(sign) != std::string::npos; });
}

}  // namespace planar::protocol
