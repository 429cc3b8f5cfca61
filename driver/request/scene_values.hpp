// What a scene comes to on one model.
#pragma once

#include "driver/state/scene.hpp"
#include "driver/state/settings.hpp"
#include "protocol/profile/value.hpp"

namespace planar::driver {

struct SceneValue {
  const protocol::Command* command = nullptr;
  std::string value{};  // as its state would show it
  protocol::Bytes bytes{};
};

// Whether a value that is written to it stays, and can be read back.
bool is_lasting_setting(const protocol::Command& command);

// Empty where the model lacks the command, or each of the choices.
std::optional<SceneValue> value_on(const protocol::Profile& profile, const Scene::Setting& setting,
                                   const Settings& settings);
// In the order of writing.
std::vector<SceneValue> values_on(const protocol::Profile& profile, const Scene& scene,
                                  const Settings& settings);
// The codes of what that leaves out.
std::vector<std::string> skipped_on(const protocol::Profile& profile, const Scene& scene,
                                    const Settings& settings);

// Lower goes first. A display takes settings only while it is on, and some settings reset others.
std::ptrdiff_t place_in_writing(const protocol::Profile& profile, const protocol::Command& command,
                                std::string_view value);

}  // namespace planar::driver
