// Compares what a scan has found with a gateway's displays. It does no I/O.
#pragma once

#include "app/probe/places.hpp"
#include "app/probe/scan.hpp"
#include "protocol/support/json_input.hpp"

namespace planar::app {

struct ConfiguredDisplay {
  // What the gateway, or another program with a connection, has of it. Only one that is `free` is asked.
  enum class Use { free, answering, unheard, offline };

  std::string id{};
  protocol::Address address{};
  Places places{};
  std::string model{};
  std::string serial{};  // expected, or else last seen
  Use use = Use::free;
  bool is_within_scan = true;
};

struct SeenDisplay {
  ScannedDisplay display{};
  Places places{};
};

struct ConfiguredFleet {
  std::vector<ConfiguredDisplay> displays{};
  std::vector<SeenDisplay> strangers{};  // that the gateway has met in place of pinned units
  Places in_use{};                       // many a display takes one connection at a time
};

// By the name of its status in a running gateway, which is empty while that is not known.
ConfiguredDisplay::Use use_by_status(std::string_view status);

// Takes out those that are in use, and second spellings. It notes which of the displays the targets cover.
void narrow_targets(std::vector<protocol::Address>& targets, const KnownHosts& hosts, ConfiguredFleet& fleet);

struct Compared {
  enum class Status { added, moved, missing, in_use, same };

  Status status = Status::same;
  const ConfiguredDisplay* configured = nullptr;  // for one that was added, any whose address it has
  const ScannedDisplay* found = nullptr;
};

std::string_view name_of(Compared::Status status);

// In the order of their statuses. It points into its arguments.
std::vector<Compared> compare_scan(const std::vector<ConfiguredDisplay>& configured,
                                   const std::vector<SeenDisplay>& seen);

protocol::Json comparison_json(const Compared& row);

}  // namespace planar::app
