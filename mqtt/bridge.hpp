// Puts a fleet on a broker: wires the parts of this folder together, and speaks for the gateway itself.
#pragma once

#include "mqtt/model_watch.hpp"
#include "mqtt/request_router.hpp"

namespace planar::mqtt {

struct BridgeSettings {
  BrokerSettings broker{};
  Topics topics{};
  std::string reserved_root{};  // Home Assistant's topics
  std::string version{};
};

class Bridge final : ClientEvents, driver::Observer {
 public:
  // Make it, and extend it, before the fleet has any display.
  Bridge(boost::asio::io_context& io, const BridgeSettings& settings, driver::Fleet& fleet,
         driver::Environment& environment);

  void extend(Extension& extension);
  Client& client() { return client_; }
  RetainedReader& reader() { return reader_; }

  void reconfigure(BrokerSettings broker);
  // Call it after the fleet's configure().
  void fleet_changed();
  // Says `offline`, and calls `done` once the broker has it.
  void stop(std::function<void()> done);

 private:
  void connected() override;
  void disconnected() override;
  void stalled() override;
  void received(const Message& message) override;
  std::optional<Message> next_in_backlog() override;
  void display_removed(const driver::DisplayState& display) override;
  void availability_changed(const driver::DisplayState& display) override;
  void display_added(const driver::DisplayState& display) override;

  BrokerSettings with_client_id(BrokerSettings broker) const;
  void survey(const Message& info);
  void start_publishing();
  void announce();
  void check_claims();

  Topics topics_;
  std::string version_;
  std::string token_ = random_token();
  driver::Fleet& fleet_;
  driver::Environment& environment_;
  Extension* extension_ = nullptr;

  Client client_;
  RetainedReader reader_;
  Peers peers_;
  TwinWatch twins_;
  RequestRouter router_;
  StatePublisher publisher_;
  Sweeper sweeper_;
  ModelWatch models_;

  enum class Stage { away, surveying, publishing, announced, stopping };
  Stage stage_ = Stage::away;
  bool has_surveyed_ = false;
  Alarm announce_anyway_;
  std::set<std::string> undecided_;  // displays that are neither online nor offline yet
  std::vector<std::string> removed_;
  std::set<std::string> contested_;
};

}  // namespace planar::mqtt
