// Reads the keys that describe one display, whether from YAML, an inventory, the page or the command line.
#pragma once

#include <filesystem>
#include <map>

#include "app/config/scene_list.hpp"

namespace planar::app {

inline constexpr std::size_t most_displays = 20'000;
inline constexpr const char* too_many_displays = "a gateway takes 20,000 displays at most";

const std::vector<std::string>& display_key_names();

// Checks an id, or a group's or gateway's name.
const std::string& read_id(const Node& node, std::string_view what);
std::uint16_t read_port(const Node& node);
const std::string& read_time_zone(const Node& node);

// Reads a user's profile. While a profile is in use, loading the same JSON again returns the same pointer, so
// that a reload sees that nothing has changed.
protocol::ProfilePtr load_profile_file(const std::filesystem::path& path, const std::string& model);

class DisplayReader {
 public:
  // Paths are relative to `folder`. `defaults` may be null.
  explicit DisplayReader(std::filesystem::path folder = {}, const Node* defaults = nullptr,
                         SceneIds scenes = {});

  // So that a copy of this reader, which may be used much later, reads no file.
  void load_default_profile();
  void know_of(SceneIds scenes) { scenes_ = std::move(scenes); }

  driver::Settings read(const Node& display);
  // Once the displays are read, since it may name the commands of any one's profile.
  void check_default_states();

 private:
  const Node* find(const Node& display, std::string_view key) const;
  void read_address(const Node& display, driver::Settings& settings) const;
  std::vector<std::string> read_baseline(const Node& node) const;
  void read_profile(const Node& display, driver::Settings& settings);

  std::filesystem::path folder_;
  const Node* defaults_;
  SceneIds scenes_;
  protocol::CommandChoice default_states_;
  std::map<std::pair<std::string, std::string>, protocol::ProfilePtr> profiles_;  // by file and model
};

}  // namespace planar::app
