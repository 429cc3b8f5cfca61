// Reads the entries under `scenes`, and the keys that name one.
#pragma once

#include "app/files/node.hpp"
#include "driver/state/scene.hpp"
#include "driver/state/settings.hpp"

namespace planar::app {

inline constexpr std::size_t most_scenes = 200;

// Those that a baseline may name. Where they are not known, it may name any.
using SceneIds = std::optional<std::vector<std::string>>;

class SceneReader {
 public:
  // Each value must fit some model: a built-in one, or that of one of `displays`.
  explicit SceneReader(const std::vector<driver::Settings>& displays);

  // `earlier` are the scenes that it must differ from, and that count towards the limit.
  driver::Scene read(const Node::Entry& entry, const std::vector<driver::ScenePtr>& earlier) const;

 private:
  class Models;
  std::shared_ptr<const Models> models_;
};

const std::string& read_scene_id(const Node& node, const std::vector<std::string>& known);

}  // namespace planar::app
