#include "tests/harness/cpp/samples.hpp"

#include <fstream>
#include <sstream>

#include "protocol/profile/profile_loader.hpp"
#include "protocol/support/text.hpp"

namespace planar::testing {

protocol::Bytes bytes(std::string_view hex) {
  protocol::Bytes result;
  for (const auto byte : text::split(hex, ' ')) {
    if (!byte.empty()) result.push_back(static_cast<std::uint8_t>(std::stoi(std::string(byte), nullptr, 16)));
  }
  return result;
}

const protocol::Command& command_of(std::string_view model, std::string_view code) {
  const auto& profile = *protocol::find_model(model)->profile;
  return profile.commands.at(profile.index_of.at(std::string(code)));
}

simulator::Panel make_panel(std::string_view model, Time now, simulator::PanelOptions options) {
  options.model = model;
  if (!options.profile) options.profile = protocol::find_model(model)->profile;
  return {std::move(options), now};
}

protocol::ProfilePtr profile_with_other_codes() {
  return protocol::load_profile(read_file(source_path("tests/fixtures/other-codes.json"))).value();
}

std::filesystem::path source_path(std::string_view relative) {
  return std::filesystem::path(SOURCE_FOLDER) / relative;
}

std::string read_file(const std::filesystem::path& path) {
  std::ostringstream text;
  text << std::ifstream(path).rdbuf();
  return text.str();
}

}  // namespace planar::testing
