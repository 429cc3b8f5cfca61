// Describing a display's 200 entities takes 3 ms, and in a fleet most displays differ by their ids alone.
// So it is done once for each kind of display, under a stand-in id that is then replaced.
#pragma once

#include "homeassistant/discovery/documents.hpp"

namespace planar::homeassistant {

class Stencils {
 public:
  // `origin` must outlive it.
  explicit Stencils(const Origin& origin);

  // The same as describe_entities() gives.
  std::vector<std::string> entities_of(const Device& device);
  // Call it before a profile that it has seen may go.
  void clear() { stencils_.clear(); }

 private:
  struct Stencil {
    const protocol::Profile* profile;
    bool allow_guarded;
    driver::Pairs input_names;
    std::vector<std::string> entities;
  };

  const Stencil& stencil_for(const Device& device);

  const Origin& origin_;
  std::string stand_in_;
  std::vector<Stencil> stencils_;
};

}  // namespace planar::homeassistant
