// Caches describe_entities(), which takes 3 ms for a display's 200 entities. In a fleet most displays differ
// by their ids alone, so the description is made once for each kind of display, as a format string that takes
// the id.
#pragma once

#include "homeassistant/discovery/documents.hpp"

namespace planar::homeassistant {

class EntityCache {
 public:
  // `origin` must outlive the cache.
  explicit EntityCache(const Origin& origin) : origin_(origin) {}

  // The same as describe_entities() gives.
  std::vector<std::string> descriptions_of(const Device& device);
  // The cache points to the profiles that it has seen, so call this before one of them is destroyed, and when
  // the scenes change.
  void clear() { entries_.clear(); }

 private:
  struct Entry {
    const protocol::Profile* profile;
    bool allow_guarded;
    driver::Pairs input_names;
    EntityChoice entities;
    bool is_scheduled;
    std::vector<std::string> formats;  // in which {0} is the id, and {1} its slug
  };

  const Entry& entry_for(const Device& device);

  const Origin& origin_;
  std::vector<Entry> entries_;
};

}  // namespace planar::homeassistant
