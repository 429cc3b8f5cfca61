// Makes one site of the configuration's displays, groups, scenes and schedules, and those of the page. Either
// may refer to the other's. An entry of the page's that has a mistake is left out by itself.
#pragma once

#include "app/config/display_list.hpp"
#include "app/config/site_file.hpp"
#include "driver/automation/agenda.hpp"
#include "driver/state/group_state.hpp"

namespace planar::app {

// What the configuration brings. It is kept, so that an edit doesn't take on a file that is half edited.
struct SiteBasis {
  Node root{};  // without `displays`
  DisplayReader reader{};
  DisplayList list{};
  protocol::ReachPtr reach = std::make_shared<const protocol::Reach>(protocol::Reach::anywhere());

  // Paths are relative to `folder`. The page's scenes are null where they are not known.
  static SiteBasis read(const Node& root, const std::filesystem::path& folder, const SiteFile* page);
  bool has(const EntryName& name) const;
};

struct SiteFault {
  EntryName entry;
  bool is_the_pages = true;  // else it is the configuration's, and refers to what the page doesn't have
  Mistake mistake;
  bool is_in_force = false;  // though without what it refers to

  // The path of the key within the entry, such as `times/0/at`. Empty where it is the whole entry's.
  std::string field() const;
  std::string description() const;
};

struct SiteEntries {
  std::vector<driver::Settings> displays{};
  homeassistant::EntityChoices entities{};
  std::vector<driver::GroupSettings> groups{};  // those that have state
  driver::AgendaPtr agenda = std::make_shared<const driver::Agenda>();
  std::vector<SiteFault> faults{};
};

// Of two displays that clash, one among `newcomers` is at fault, and else the later. It throws for a mistake
// in the configuration, other than a reference to what is not there.
SiteEntries read_site(const SiteBasis& basis, const SiteFile& page,
                      const std::set<EntryName>& newcomers = {});
// A reference of the configuration's to what is not there, or null. It may refer to an entry of the page's
// that is disabled, and one that has no displays may have schedules that wait for theirs.
const SiteFault* fault_that_stops_a_start(const SiteEntries& site, const SiteBasis& basis,
                                          const SiteFile& page);
// For a reader that may lack the variables which the other entries need.
std::vector<driver::Settings> read_site_displays(const SiteBasis& basis, const SiteFile& page);

}  // namespace planar::app
