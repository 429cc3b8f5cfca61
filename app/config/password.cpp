#include "app/config/password.hpp"

#include "app/files/text_file.hpp"
#include "protocol/support/log.hpp"
#include "protocol/support/text.hpp"

namespace planar::app {
namespace {

constexpr std::size_t longest_password = 65'535;  // the most that MQTT allows

std::string read_password_file(const Node& file, const std::filesystem::path& folder) {
  const auto content = file.value_or_refuse(read_text_file(folder / file.text("password_file")));
  // Spaces may belong to a password, but line ends and blank lines don't.
  const auto filled = text::trim(content);
  if (filled.empty() || filled.find('\n') != std::string::npos)
    file.refuse(fmt::format("{} must hold the password alone, on one line", file.scalar));
  const auto first = static_cast<std::size_t>(filled.data() - content.data());
  const auto start = content.rfind('\n', first) + 1;
  auto password = content.substr(start, content.find('\n', first) - start);
  if (password.size() > longest_password)
    file.refuse(fmt::format("{} is too long for a password, which has 65,535 bytes at most", file.scalar));
  if (password != filled) {
    log::warning("{}: the password in {} starts or ends with a space, which is taken as part of it",
                 file.where(), file.scalar);
  }
  return password;
}

}  // namespace

std::string read_password(const Node& section, const std::filesystem::path& folder) {
  const auto* password = section.find("password");
  const auto* file = section.find("password_file");
  if (password && file) file->refuse("give password or password_file, not both");
  if (password) return password->text("password");
  if (file) return read_password_file(*file, folder);
  // A password key with no value gets a warning: YAML reads an unquoted value that starts with # as a
  // comment, and one that starts with & as an anchor.
  for (const auto& entry : section.entries) {
    if (entry.key->scalar == "password")
      log::warning("{}: password is empty; put one that starts with # or & in quotes", entry.key->where());
  }
  return {};
}

}  // namespace planar::app
