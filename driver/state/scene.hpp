// A scene: values with a name, for displays of any model.
#pragma once

#include <memory>
#include <string>
#include <vector>

namespace planar::driver {

struct Scene {
  struct Setting {
    std::string word;                  // a code or a name, in upper case
    std::string code;                  // a name that models give to different codes has a Setting for each
    std::vector<std::string> choices;  // a display takes the first that its model has

    bool operator==(const Setting&) const = default;
  };

  std::string id{};
  std::vector<Setting> settings{};
  bool is_the_pages = false;  // so that, even as an override, it outranks no hold of the configuration's

  bool operator==(const Scene&) const = default;
};

using ScenePtr = std::shared_ptr<const Scene>;

}  // namespace planar::driver
