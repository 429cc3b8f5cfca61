// How Home Assistant's discovery joins the bridge, which knows nothing of it.
#pragma once

#include "driver/environment.hpp"
#include "mqtt/message.hpp"

namespace planar::mqtt {

class Extension : public driver::Observer {
 public:
  // Comes once the displays have recalled what the broker knew of them.
  virtual void connected() = 0;
  virtual void disconnected() = 0;
  virtual void received(const Message& message) = 0;
  virtual std::optional<Message> next_in_backlog() = 0;
  // Another gateway may have published over ours.
  virtual void publish_again(const driver::DisplayState& display) = 0;
  // Whether all that it has to say of the display is on its way.
  virtual bool has_announced(const std::string& id) const = 0;
  virtual std::vector<std::string> retained_topics(std::string_view id) const = 0;
};

}  // namespace planar::mqtt
