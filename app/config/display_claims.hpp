// Checks displays against each other: their ids, and the lines that they share.
#pragma once

#include <unordered_map>

#include "app/files/node.hpp"
#include "driver/state/settings.hpp"

namespace planar::app {

class DisplayClaims {
 public:
  // Where to blame each kind of mistake. They must outlive this object, and so must the display.
  struct Keys {
    const Node& id;
    const Node& groups;
    const Node& address;
  };

  // A display that is refused claims nothing.
  void add(const driver::Settings& display, const Keys& at);

 private:
  struct Claim {
    std::string id;
    bool is_group;
    const Node* at;
  };

  static void check_claim(const Claim& claim, const Claim* first);
  const Claim* first_claim_of(const std::string& id) const;

  // Displays and groups share one set of ids, and upper and lower case are alike.
  std::unordered_map<std::string, Claim> names_;
  // Displays with one address share a line, and are told apart by their monitor ids.
  std::unordered_map<std::string, std::vector<const driver::Settings*>> lines_;
};

}  // namespace planar::app
