// Reads the displays that the page has added, and holds them to what a browser may ask for.
#pragma once

#include <deque>

#include "app/config/display_claims.hpp"
#include "app/config/site_reader.hpp"

namespace planar::app {

// The nodes of an entry, whose source is `site.json, displays/lobby` and so on down to each key.
Node::Entry nodes_of_entry(const EntryName& name, const protocol::Json& keys);
std::string source_of_entry(const EntryName& name);

// By itself, as for a test of its connection.
driver::Settings read_page_display(const Node& node, DisplayReader& reader, const protocol::ReachPtr& reach);

class PageDisplays {
 public:
  PageDisplays(const SiteBasis& basis, SceneIds scenes);

  // Checks it against the configuration's displays and those so far. One that is refused leaves no trace.
  const driver::Settings& add(const Node::Ptr& node, homeassistant::EntityChoices& entities);

 private:
  void check_place(const driver::Settings& display, const Node& address) const;

  const SiteBasis& basis_;
  DisplayReader reader_;
  Node elsewhere_;
  DisplayClaims claims_;
  std::set<std::string> locked_ids_;
  std::unordered_map<std::string, const driver::Settings*> first_at_;  // by place
  std::deque<driver::Settings> displays_;
  std::vector<Node::Ptr> nodes_;
};

// The message for a display of the page's at the place of another.
std::string describe_taken_place(const driver::Settings& other);

}  // namespace planar::app
