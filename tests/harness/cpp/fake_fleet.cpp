#include "tests/harness/cpp/fake_fleet.hpp"

#include <gtest/gtest.h>

#include "driver/line/line.hpp"
#include "protocol/support/backoff.hpp"
#include "protocol/support/text.hpp"

namespace planar::testing {

// Stands in for both a line's link and its timer. The link behaves as the real ones do.
class FakeFleet::Runner final : public driver::LineRunner, protocol::Link {
 public:
  Runner(FakeFleet& rig, driver::Line& line)
      : rig_(rig), line_(line), site_(rig.sites[line.address().text()]), open_at_(rig.now) {
    rig_.runners_.push_back(this);
  }
  ~Runner() override { std::erase(rig_.runners_, this); }

  void wake() override {
    line_due_ = line_.advance(*this, rig_.now, [] { return true; });
  }
  void wake_soon() override { line_due_ = rig_.now; }

  Time next_event() const {
    if (!responder_) return std::min(line_due_, open_at_);
    return !site_.plugged_in || site_.hang_up || can_deliver() ? rig_.now
                                                               : std::min(line_due_, responder_->next_due());
  }

  void step() {
    if (!responder_ && rig_.now >= open_at_) {
      open();
    } else if (responder_) {
      if (can_deliver()) responder_->receive(std::exchange(undelivered_, {}), 0, rig_.now);
      const auto output = responder_->take_due(rig_.now);
      if (!site_.plugged_in || std::exchange(site_.hang_up, false) || (output && output->hang_up)) {
        fail("the other end closed the connection");
      } else if (output) {
        line_.link_received(output->bytes, rig_.now);
      }
    }
    wake();
  }

 private:
  bool can_deliver() const { return !undelivered_.empty() && !site_.drops_packets; }

  void open() {
    undelivered_.clear();
    if (site_.drops_packets) {
      fail("no answer to the connection attempt");
      return;
    }
    if (!site_.plugged_in) {
      fail("Connection refused");
      return;
    }
    ++site_.connections;
    responder_.emplace(site_.station, rig_.now);
    line_.link_opened(rig_.now);
  }

  void fail(const std::string& cause) {
    responder_.reset();
    open_at_ = rig_.now + backoff_.next();
    line_.link_failed(cause, rig_.now);
  }

  void send(protocol::ByteView bytes, int baud) override {
    std::string text(bytes.begin() + 3, bytes.begin() + 6);
    if (bytes[2] == 2) text += "=" + std::to_string(bytes[6]);
    site_.sent.push_back({rig_.now, {bytes.begin(), bytes.end()}, text});
    if (site_.drops_packets || !undelivered_.empty()) {
      undelivered_.insert(undelivered_.end(), bytes.begin(), bytes.end());
      return;
    }
    // The bytes arrive a moment later, so that the fake clock moves on with every exchange.
    responder_->receive(bytes, line_.address().sets_baud() ? baud : 0, rig_.now + 100us);
  }

  protocol::Withdrawal withdraw_undelivered() override {
    if (undelivered_.empty()) return protocol::Withdrawal::still_open;
    reopen();
    return protocol::Withdrawal::reopening;
  }

  void reopen() override {
    responder_.reset();
    open_at_ = rig_.now + 1ms;
  }

  void reset_backoff() override { backoff_.reset(); }

  FakeFleet& rig_;
  driver::Line& line_;
  Site& site_;
  std::optional<simulator::Responder> responder_;
  protocol::Bytes undelivered_;
  Backoff backoff_{50ms, 2s};
  Time open_at_;
  Time line_due_ = never;
};

std::vector<std::string> Site::writes() const {
  std::vector<std::string> texts;
  for (const auto& frame : sent) {
    if (frame.text.size() > 3 && !frame.text.starts_with("MAC")) texts.push_back(frame.text);
  }
  return texts;
}

std::ptrdiff_t Site::count(std::string_view text) const {
  return std::ranges::count(sent, text, &Sent::text);
}

FakeFleet::FakeFleet()
    : environment{{[this] { return wall_time(); }}, {this}},
      fleet(environment, [this](driver::Line& line) { return std::make_unique<Runner>(*this, line); }) {}

FakeFleet::~FakeFleet() = default;

Site& FakeFleet::install(std::string_view model, simulator::PanelOptions options,
                         const std::string& address) {
  auto& site = sites[address];
  site.station.panels.push_back(make_panel(model, now, std::move(options)));
  if (site.station.baud == 0) site.station.set_baud(19200, now);
  return site;
}

driver::Settings FakeFleet::display(std::string id, const std::string& address) {
  return {
      .id = std::move(id), .address = protocol::parse_display_address(address).value(), .timezone = "UTC"};
}

void FakeFleet::start(driver::Settings settings) {
  const auto id = settings.id;
  auto& site = sites[settings.address.text()];
  configure({std::move(settings)});
  run_until([&] { return fleet.find(id)->online().has_value(); });
  run_for(3s);
  site.forget();
}

void FakeFleet::run_for(Duration duration) {
  run_until([] { return false; }, duration);
}

bool FakeFleet::run_until(const std::function<bool()>& condition, Duration limit) {
  const auto end = now + limit;
  for (int steps_at_once = 0; !condition(); ++steps_at_once) {
    const auto next = std::ranges::min_element(runners_, {}, &Runner::next_event);
    if (next == runners_.end() || (*next)->next_event() > end) {
      now = end;
      return false;
    }
    if ((*next)->next_event() > now) steps_at_once = 0;
    if (steps_at_once > 10'000) throw std::logic_error("a line spins without letting time pass");
    now = std::max(now, (*next)->next_event());
    (*next)->step();
  }
  return true;
}

FakeFleet::Results FakeFleet::submit(driver::Request request, std::string_view id) {
  auto results = std::make_shared<std::vector<driver::Result>>();
  request.on_result = [results](const driver::Result& result) { results->push_back(result); };
  fleet.submit(id, std::move(request), now);
  return results;
}

driver::Result FakeFleet::carry_out(driver::Request request, std::string_view id) {
  const auto results = submit(std::move(request), id);
  run_until([&] { return !results->empty(); }, 5min);
  EXPECT_EQ(results->size(), 1U);
  return results->at(0);
}

driver::Result FakeFleet::set(std::string command, std::string value, std::string_view id) {
  return carry_out(set_request(std::move(command), std::move(value)), id);
}

driver::Result FakeFleet::set_all(std::vector<driver::Entry> entries, std::string_view id) {
  return carry_out({driver::Request::Verb::set_all, std::move(entries)}, id);
}

driver::Result FakeFleet::get(std::string command, std::string_view id) {
  return carry_out({driver::Request::Verb::get, {{std::move(command)}}}, id);
}

std::string FakeFleet::state(std::string_view command, std::string_view id) const {
  const auto& known = *fleet.find(id);
  const auto* entry = known.profile().find(command);
  const auto* value = entry ? known.value(*entry) : nullptr;
  return value ? protocol::text_of(*value) : "unread";
}

void FakeFleet::value_changed(const driver::DisplayState& display, const protocol::Command& command,
                              driver::Report /*report*/) {
  published[command.code].push_back(protocol::text_of(*display.value(command)));
}

void FakeFleet::availability_changed(const driver::DisplayState& display) {
  published[""].emplace_back(display.online() == true ? "online" : "offline");
}

std::string summary(const driver::Result& result) {
  std::vector<std::string> words;
  if (result.ok()) words.emplace_back("ok");
  for (const auto& reading : result.values)
    words.push_back(reading.command + '=' + protocol::text_of(reading.value));
  for (const auto& error : result.errors)
    words.push_back(fmt::format("{}:{}", name_of(error.code), error.command));
  return text::join(words, " ");
}

driver::Request set_request(std::string command, std::string value) {
  return {driver::Request::Verb::set_one, {{std::move(command), std::move(value)}}};
}

}  // namespace planar::testing
