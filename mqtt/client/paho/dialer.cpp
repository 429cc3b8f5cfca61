#include "mqtt/client/paho/dialer.hpp"

#include <algorithm>

#include "mqtt/client/advice.hpp"
#include "mqtt/client/paho/address_pin.hpp"
#include "mqtt/client/paho/diagnosis.hpp"
#include "mqtt/client/paho/reason_codes.hpp"
#include "protocol/link/host_resolver.hpp"

namespace planar::mqtt {
namespace {

constexpr Duration longest_time_limit = 12s;
constexpr int unacceptable_version = 0x01;
constexpr int bad_login_in_v3 = 0x04;
constexpr int not_authorised_in_v3 = 0x05;

}  // namespace

// The attempts at one address.
class Dialer::Call {
 public:
  Call(Session& session, const std::optional<Message>& will, Experience& experience, std::string address)
      : session_(session), will_(will), experience_(experience), address_(std::move(address)) {}

  bool timed_out() const { return timed_out_; }
  bool reached_broker() const { return reached_broker_; }

  Expected<BrokerLimits> run() {
    const auto wanted = session_.settings().version;
    const bool is_automatic = wanted == Version::automatic;
    is_v5_ = wanted == Version::v5 || (is_automatic && !experience_.ignores_v5);
    auto outcome = connect();
    if (outcome) return *outcome;
    if (outcome.error().code == 0 && !session_.is_cancelled()) {
      // The diagnosis gets a third of the time limit, so that a dead address doesn't hold up the next one for
      // long.
      if (auto cause = diagnose(session_.url(), session_.settings(), address_, experience_.time_limit / 3))
        return tl::unexpected(std::move(*cause));
    }
    reached_broker_ = true;
    if (is_automatic && is_v5_ && may_lack_v5(outcome.error())) outcome = fall_back(outcome.error());
    if (outcome) return *outcome;
    experience_.ignores_v5 = false;
    return explain(outcome.error());
  }

 private:
  using Connected = Expected<BrokerLimits, Session::Failure>;

  Connected connect() { return connect(will_, session_.settings().qos); }

  Connected connect(const std::optional<Message>& will, int will_qos) {
    if (session_.is_cancelled()) return tl::unexpected(Session::Failure{0, true});
    auto outcome = session_.connect({is_v5_, will, will_qos, experience_.time_limit, address_});
    timed_out_ = !outcome && outcome.error().timed_out;
    if (outcome) experience_.spoke_v5 = is_v5_;
    return outcome;
  }

  // A broker that has only MQTT 3.1.1 may say so, hang up, keep silent, or misread the packet and blame
  // anything in it.
  bool may_lack_v5(const Session::Failure& failure) const {
    if (failure.timed_out) return !experience_.spoke_v5;
    return failure.code < reason::failure || !describe_reason(failure.code);
  }

  Connected fall_back(const Session::Failure& at_v5) {
    is_v5_ = false;
    auto outcome = connect();
    if (!outcome || at_v5.code == unacceptable_version) return outcome;
    // MQTT 5 may have failed only because the broker was starting, so it gets another try. Settling for 3.1.1
    // would lose response topics for as long as the connection lasts.
    is_v5_ = true;
    if (outcome = connect(); outcome) return outcome;
    experience_.ignores_v5 = outcome.error().timed_out;
    is_v5_ = false;
    return connect();
  }

  Expected<BrokerLimits> explain(const Session::Failure& failure) {
    if (failure.timed_out) return fail("it does not answer");
    const auto words = describe_reason(failure.code);
    if (!is_v5_ && (!words || failure.code == bad_login_in_v3 || failure.code == not_authorised_in_v3)) {
      if (!login_for(session_.url(), session_.settings()).suits_v3_1_1())
        return fail("{}", login_does_not_suit_v3_1_1);
    }
    const bool may_be_the_will = !words || failure.code == not_authorised_in_v3 ||
                                 failure.code == reason::not_authorised ||
                                 failure.code == reason::topic_name_invalid;
    if (will_ && may_be_the_will && connect(std::nullopt, 0)) {
      // It worked without the will, but perhaps only because the broker has just come up, so try with it
      // again.
      if (auto outcome = connect()) return *outcome;
      if (session_.settings().qos > 0 && connect(will_, 0))
        return fail("it does not take this QoS; lower mqtt.qos");
      return fail("it refuses the gateway's will; its ACL must let the gateway write to {}{}", will_->topic,
                  advice::odd_characters_in(will_->topic));
    }
    if (words) return tl::unexpected(*words);
    const auto& url = session_.url();
    const auto path =
        url.is_websocket() ? fmt::format(" Is {} its path for MQTT?", url.websocket_path()) : "";
    if (url.is_secure())
      return fail("it hung up; does it want a client certificate (mqtt.cert_file)?{}", path);
    return fail("it hung up; check the URL's scheme and port, and mqtt.version{}{}", path.empty() ? "" : ".",
                path);
  }

  Session& session_;
  const std::optional<Message>& will_;
  Experience& experience_;
  std::string address_;
  bool is_v5_ = true;
  bool timed_out_ = false;
  bool reached_broker_ = false;
};

Expected<BrokerLimits> Dialer::dial(Session& session, const std::optional<Message>& will) {
  const auto& host = session.url().address.location;
  auto addresses = protocol::system_lookup(host);
  if (!addresses || addresses->empty()) return fail("its host name could not be looked up");

  auto& experience = experiences_[session.url().text()];
  // Try the address that worked last time first, then IPv4 ones, on which more brokers listen.
  std::ranges::stable_sort(*addresses, {}, [&](const std::string& address) {
    return std::pair(address != experience.address, address.find(':') != std::string::npos);
  });
  std::string cause;
  bool any_timed_out = false;
  bool any_reached = false;
  for (const auto& address : *addresses) {
    pin_address(host, address);
    const auto began = Clock::now();
    Call call(session, will, experience, address);
    auto outcome = call.run();
    if (outcome) {
      experience.address = address;
      // An outage makes the time limit grow. Reset it, so that a broker that hangs is again given up on
      // quickly.
      if (Clock::now() - began < Experience{}.time_limit) experience.time_limit = Experience{}.time_limit;
      return outcome;
    }
    any_timed_out = any_timed_out || call.timed_out();
    // A broker's own refusal says more than an address at which nothing listens.
    if (cause.empty() || (call.reached_broker() && !any_reached)) cause = std::move(outcome.error());
    any_reached = any_reached || call.reached_broker();
  }
  if (any_timed_out) experience.time_limit = std::min(2 * experience.time_limit, longest_time_limit);
  return tl::unexpected(std::move(cause));
}

}  // namespace planar::mqtt
