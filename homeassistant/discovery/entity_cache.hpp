// Describing a display's 200 entities takes 3 ms, and in a fleet most displays differ by their ids alone.
// So the description is made once for each kind of display, as a format string that takes the id.
#pragma once

#include "homeassistant/discovery/documents.hpp"

namespace planar::homeassistant {

class EntityCache {
 public:
  // `origin` must outlive it.
  explicit EntityCache(const Origin& origin) : origin_(origin) {}

  // The same as describe_entities() gives.
  std::vector<std::string> entities_of(const Device& device);
  // Call it before a profile that it has seen is destroyed.
  void clear() { entries_.clear(); }

 private:
  struct Entry {
    const protocol::Profile* profile;
    bool allow_guarded;
    driver::Pairs input_names;
    std::vector<std::string> formats;  // in which {0} is the id, and {1} its slug
  };

  const Entry& entry_for(const Device& device);

  const Origin& origin_;
  std::vector<Entry> entries_;
};

}  // namespace planar::homeassistant
