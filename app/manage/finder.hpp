// Looks for displays on behalf of a running gateway: within what `manage` allows, and never at an address
// that the gateway is using. It is made on the loop, and its calls block, on any other thread.
#pragma once

#include "app/config/config.hpp"
#include "app/probe/scan_comparison.hpp"
#include "app/web/responses.hpp"
#include "driver/fleet/fleet.hpp"

namespace planar::app {

class Finder {
 public:
  // It may throw, to end the work. Several threads call it.
  using Report = std::function<void(std::string_view stage, std::size_t done, std::size_t total)>;

  // That a scan has open at once.
  static constexpr std::size_t most_files = 256;

  Finder(const driver::Fleet& fleet, const Config& config, protocol::HostLookup lookup);

  // The body is like {"targets": ["192.0.2.0/24"], "ports": [23]}. Nothing is reported before it has been
  // checked.
  HttpResponse scan(const protocol::Json& body, const Report& report);
  // For these two, the body has a display's keys.
  HttpResponse test(const protocol::Json& body);
  HttpResponse identify(const protocol::Json& body);

  bool is_using(const protocol::Address& port) const;

 private:
  KnownHosts locate(std::vector<protocol::Address> targets);
  Expected<driver::Settings, HttpResponse> read_free_display(protocol::Json keys);
  protocol::Json row_json(const Compared& row) const;

  std::shared_ptr<const SiteBasis> basis_;
  protocol::HostLookup lookup_;
  ConfiguredFleet fleet_;
  std::map<std::string, std::string> link_failures_;  // by id
};

}  // namespace planar::app
