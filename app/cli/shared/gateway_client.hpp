// Calls the routes of a running gateway, through the socket in its state directory. Any thread may call.
#pragma once

#include "app/cli/shared/sources.hpp"
#include "app/store/rows.hpp"
#include "driver/backup/display_client.hpp"

namespace planar::app {

class GatewayClient {
 public:
  struct Call {
    std::string route;  // after /api/
    Parameters query{};
    std::optional<std::string> body{};  // makes it a POST
  };
  using OnRow = std::function<void(std::string json)>;

  explicit GatewayClient(const ConfigSource& source);

  const std::filesystem::path& state_dir() const { return state_dir_; }
  bool is_reachable() const;

  // These throw: UsageError where the gateway refuses the call as wrong, and another exception where there is
  // no gateway or its answer is cut short.
  //
  // The route of a display or a group with that id, such as `groups/all`. It refuses a display that the
  // configuration has at another address than the running gateway.
  std::string route_of(const std::string& id) const;
  std::string route_of_display(const std::string& id) const;
  bool has(const std::string& route) const;
  protocol::Json document(const Call& call) const;
  void each_row(const Call& call, const OnRow& on_row) const;
  driver::Outcome<protocol::Json> job(const Call& call,
                                      const driver::DisplayClient::Progress& progress) const;

 private:
  struct Connection;

  Expected<std::unique_ptr<Connection>> connect() const;
  std::unique_ptr<Connection> send(const Call& call, std::string_view type = "application/json") const;

  void check_addresses(const protocol::Json& rows) const;

  ConfigSource source_;
  std::filesystem::path state_dir_;
  std::string gateway_;  // as the configuration names it, if there is one
};

// The route of the display with that id. It throws where the text can't be an id, such as an address.
std::string display_route(const std::string& id);

}  // namespace planar::app
