// Reads the top-level `scenes`, and the keys that name one.
#pragma once

#include "app/files/node.hpp"
#include "driver/state/scene.hpp"
#include "driver/state/settings.hpp"

namespace planar::app {

inline constexpr std::size_t most_scenes = 200;

// Each value must fit some model: a built-in one, or that of one of `displays`.
std::vector<driver::ScenePtr> read_scenes(const Node& node, const std::vector<driver::Settings>& displays);

// `scenes` is the top-level node, or null.
const std::string& read_scene_id(const Node& node, const Node* scenes);

}  // namespace planar::app
