// A link on which `probe` sends single reads and sees the bare replies.
#pragma once

#include "driver/state/settings.hpp"
#include "protocol/link/open_link.hpp"
#include "protocol/wire/baud_and_id_search.hpp"
#include "protocol/wire/chatter.hpp"
#include "protocol/wire/correlator.hpp"

namespace planar::app {

class RawLine final : protocol::LinkEvents {
 public:
  explicit RawLine(const driver::Settings& settings);
  ~RawLine() override;

  // Returns why the link could not be opened, or an empty string once it is open.
  std::string wait_until_open();
  // Accepts a reply from any monitor id. So when ids are tried in quick succession, the reply may belong to
  // an earlier read.
  std::optional<protocol::Frame> read(const protocol::Command& command, protocol::BaudAndId baud_and_id,
                                      Duration timeout);
  void wait(Duration time);
  const protocol::Dialect& dialect() const { return correlator_.dialect(); }
  bool hung_up() const { return hung_up_; }
  bool greeted_in_telnet() const { return chatter_.greeted_in_telnet(); }
  // What the other end has said that was not a reply, on this connection or else on an earlier one.
  std::string words() const { return chatter_.words().empty() ? earlier_words_ : chatter_.words(); }
  const std::string& warning() const { return warning_; }

 private:
  void link_opened() override;
  void link_turned_away(protocol::ByteView last_words) override;
  void link_warning(const std::string& warning) override { warning_ = warning; }
  void link_failed(const std::string& cause) override;
  void link_received(protocol::ByteView bytes) override;
  const protocol::Reach* link_reach() const override { return reach_.get(); }
  void run_until(Time deadline, const std::function<bool()>& done);

  std::unique_ptr<boost::asio::io_context> io_;
  protocol::ReachPtr reach_;
  protocol::Correlator correlator_;
  std::unique_ptr<protocol::Link> link_;
  bool trailing_cr_;
  bool open_ = false;
  bool hung_up_ = false;
  std::string failure_;
  std::string warning_;
  std::string earlier_words_;
  protocol::Chatter chatter_;
  std::optional<protocol::Frame> reply_;
};

}  // namespace planar::app
