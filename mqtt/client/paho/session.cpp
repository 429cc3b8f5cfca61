#include "mqtt/client/paho/session.hpp"

#include <cstdlib>
#include <span>

#include <mqtt/async_client.h>

#include "mqtt/client/paho/connect_options.hpp"
#include "mqtt/client/paho/paho_transport.hpp"
#include "mqtt/client/paho/reason_codes.hpp"
#include "mqtt/client/paho/relay.hpp"
#include "mqtt/client/paho/socket_tuning.hpp"

namespace planar::mqtt {
namespace {

namespace paho = ::mqtt;

// On MQTT 5, Paho stalls for a second whenever the broker's receive maximum is reached, which is 20 in
// Mosquitto.
constexpr int most_at_qos_0 = 512;
constexpr int most_unacknowledged = 10;
constexpr int fewest_to_cork = 4;
constexpr int most_corked = 64;
constexpr int paho_queue_limit = 10'000;
// Longer payloads are cut. This is above any document that we read back, and far above the limit for
// requests.
constexpr std::size_t largest_kept_payload = std::size_t{8} << 20U;
constexpr std::size_t longest_kept_label = 512;

class Listener final : public paho::iaction_listener {
 public:
  explicit Listener(std::function<void(const paho::token&, bool succeeded)> done) : done_(std::move(done)) {}

 private:
  void on_success(const paho::token& token) override { done_(token, true); }
  void on_failure(const paho::token& token) override { done_(token, false); }

  std::function<void(const paho::token&, bool)> done_;
};

// NOLINTNEXTLINE(performance-no-int-to-ptr): Paho only hands it back
void* as_context(Ticket ticket) { return reinterpret_cast<void*>(ticket); }
Ticket ticket_of(const paho::token& token) { return reinterpret_cast<Ticket>(token.get_user_context()); }

// Returns the broker's reason code if it refused. Paho's own errors, such as a lost connection, are negative
// and don't count.
std::optional<int> refusal_in(const paho::token& token) {
  for (const int code : {static_cast<int>(token.get_reason_code()), token.get_return_code()}) {
    if (code >= reason::failure && code < 0xFF) return code;
  }
  return std::nullopt;
}

std::string_view user_property(const MQTTProperties& properties, std::string_view name) {
  const auto view = [](const MQTTLenString& text) {
    return std::string_view(text.data, static_cast<std::size_t>(text.len));
  };
  for (const auto& property : std::span(properties.array, static_cast<std::size_t>(properties.count))) {
    if (property.identifier == MQTTPROPERTY_CODE_USER_PROPERTY && view(property.value.data) == name)
      return view(property.value.value);
  }
  return {};
}

Message from_paho(const paho::message& message) {
  Message result{message.get_topic(), message.get_payload_str().substr(0, largest_kept_payload),
                 message.is_retained()};
  const auto& properties = message.get_properties();
  if (properties.contains(paho::property::RESPONSE_TOPIC)) {
    result.response_topic = paho::get<std::string>(properties, paho::property::RESPONSE_TOPIC);
  }
  if (properties.contains(paho::property::CORRELATION_DATA)) {
    result.correlation = paho::get<std::string>(properties, paho::property::CORRELATION_DATA);
  }
  result.by = user_property(properties.c_struct(), "by").substr(0, longest_kept_label);
  return result;
}

template <typename Number>
std::optional<Number> number_in(const paho::properties& properties, paho::property::code code) {
  return properties.contains(code) ? std::optional{paho::get<Number>(properties, code)} : std::nullopt;
}

// Paho throws where the connection is gone. It reports the loss by a callback as well, so the exception can
// be dropped.
template <typename Call>
bool attempt(const Call& call) {
  try {
    call();
    return true;
  } catch (const paho::exception&) {
    return false;
  }
}

}  // namespace

struct Session::Paho {
  struct Window {
    int width;
    std::atomic<int> in_flight = 0;
    std::atomic<bool> room_wanted = false;
  };

  Paho(Session& session, bool v5)
      : inbox(session.inbox_),
        is_v5(v5),
        client(paho_uri(session.url_), session.settings_.client_id,
               paho::create_options_builder()
                   .mqtt_version(v5 ? MQTTVERSION_5 : MQTTVERSION_3_1_1)
                   .max_buffered_messages(paho_queue_limit)
                   .finalize(),
               nullptr) {
    client.set_connection_lost_handler([this](const std::string&) {
      is_closed = true;
      inbox.push(Inbox::Lost{"the connection closed"});
    });
    // Where an MQTT 5 broker says why it hangs up, Paho calls this handler and not the one above.
    client.set_disconnected_handler([this](const paho::properties&, paho::ReasonCode reason_code) {
      const int code = static_cast<int>(reason_code);
      was_dismissed = true;
      inbox.push(Inbox::Lost{code == reason::not_authorised
                                 ? "it ended the session as not authorised; check its ACL"
                                 : describe_reason(code).value_or("it ended the session"),
                             code});
    });
    client.set_message_callback([this](const paho::const_message_ptr& message) {
      inbox.push(from_paho(*message));
      acknowledge_now(socket);
    });
  }

  ~Paho() { relay.close(); }

  Window& window_at(int qos) { return qos == 0 ? at_qos_0 : above_qos_0; }

  // Returns whether Paho took it.
  bool publish(Message message, int qos, Ticket ticket) {
    const bool taken = attempt([&] {
      const auto outgoing =
          paho::make_message(std::move(message.topic), std::move(message.payload), qos, message.retained);
      if (message.correlation && is_v5)
        outgoing->set_properties({paho::property(paho::property::CORRELATION_DATA, *message.correlation)});
      client.publish(outgoing, as_context(ticket), qos == 0 ? written : delivered);
    });
    if (!taken) make_room(window_at(qos));
    return taken;
  }

  void subscribe(const std::vector<std::string>& filters, int qos, Ticket ticket) {
    // Paho C reports the outcome for a list of one filter as if for a single filter, so Paho C++ must be
    // given it as a single filter too.
    if (filters.size() == 1) {
      client.subscribe(filters.front(), qos, as_context(ticket), subscribed);
    } else {
      client.subscribe(paho::string_collection::create(filters), std::vector(filters.size(), qos),
                       as_context(ticket), subscribed);
    }
  }

  void unsubscribe(const std::vector<std::string>& filters, Ticket ticket) {
    if (filters.size() == 1) {
      client.unsubscribe(filters.front(), as_context(ticket), unsubscribed);
    } else {
      client.unsubscribe(paho::string_collection::create(filters), as_context(ticket), unsubscribed);
    }
  }

  BrokerLimits take_limits(const paho::properties& connack) {
    using paho::property;
    BrokerLimits limits{.is_v5 = true};
    limits.largest_packet =
        number_in<std::uint32_t>(connack, property::MAXIMUM_PACKET_SIZE).value_or(limits.largest_packet);
    limits.highest_qos = number_in<std::uint8_t>(connack, property::MAXIMUM_QOS).value_or(2);
    if (const auto most = number_in<std::uint16_t>(connack, property::RECEIVE_MAXIMUM))
      above_qos_0.width = std::clamp(*most / 2, 1, most_unacknowledged);
    return limits;
  }

  void finish_publishing(Window& window, const paho::token& token, bool succeeded) {
    const auto refusal = refusal_in(token);
    if (const auto ticket = ticket_of(token); ticket != 0 && (succeeded || refusal))
      inbox.push(Inbox::Answer{ticket, {refusal.value_or(reason::none)}});
    make_room(window);
  }

  void make_room(Window& window) {
    has_progressed = true;
    if (--window.in_flight <= window.width / 2 && window.room_wanted.exchange(false))
      inbox.push(Inbox::Room{});
  }

  // Paho writes each message by itself, which costs a packet and a wake-up of the broker. So the socket is
  // corked while more are queued. Only Paho's callbacks call this, and they hold its lock.
  void gather_writes() {
    const int queued = at_qos_0.in_flight;
    if (corked == 0) {
      if (queued < fewest_to_cork) return;
      set_corked(socket, true);
    }
    if (++corked < most_corked && queued > 0) return;
    corked = 0;
    set_corked(socket, false);
  }

  void finish_subscribing(const paho::token& token, bool succeeded) {
    acknowledge_now(socket);
    Inbox::Answer answer{ticket_of(token), {}};
    if (succeeded) {
      const auto response = token.get_subscribe_response();
      for (const auto code : response.get_reason_codes()) answer.codes.push_back(static_cast<int>(code));
    } else if (token.get_return_code() >= 0) {
      answer.codes.push_back(reason::failure);
    } else {
      return;
    }
    inbox.push(std::move(answer));
  }

  Inbox& inbox;
  bool is_v5;
  std::atomic<int> socket = -1;
  std::atomic<bool> is_closed = false;
  std::atomic<bool> was_dismissed = false;
  std::atomic<bool> has_progressed = false;
  Relay relay;
  int corked = 0;  // messages
  Window at_qos_0{most_at_qos_0};
  Window above_qos_0{most_unacknowledged};

  Listener written{[this](const paho::token& token, bool ok) {
    finish_publishing(at_qos_0, token, ok);
    // After a failure the socket may be closed, and its number given to a display.
    if (ok) gather_writes();
    relay.resume();
  }};
  Listener delivered{[this](const paho::token& token, bool ok) {
    acknowledge_now(socket);
    finish_publishing(above_qos_0, token, ok);
  }};
  Listener subscribed{[this](const paho::token& token, bool ok) {
    // An exception must not reach Paho's C code.
    attempt([&] { finish_subscribing(token, ok); });
  }};
  Listener unsubscribed{[this](const paho::token& token, bool ok) {
    acknowledge_now(socket);
    if (const auto ticket = ticket_of(token); ticket != 0 && (ok || token.get_return_code() >= 0))
      inbox.push(Inbox::Answer{ticket, {}});
  }};
  // Declared last so that it is destroyed first, since its destructor may call the listeners.
  paho::async_client client;
};

Session::Session(BrokerUrl url, BrokerSettings settings, std::function<void()> wake)
    : url_(std::move(url)), settings_(std::move(settings)), inbox_(std::move(wake)) {}

Session::~Session() = default;

Expected<BrokerLimits, Session::Failure> Session::connect(const Offer& offer) {
  paho_.reset();
  inbox_.clear();
  const auto started = Clock::now();
  const auto failure = [&](int code) {
    return tl::unexpected(Failure{code, cancelled_ || Clock::now() - started >= offer.time_limit});
  };
  const auto wait_for = [&](const paho::token_ptr& token, Time limit) {
    while (!token->wait_for(20ms)) {
      if (cancelled_ || paho_->is_closed || paho_->was_dismissed || Clock::now() > limit) return false;
    }
    return true;
  };
  try {
    paho_ = std::make_unique<Paho>(*this, offer.is_v5);
    const auto token = paho_->client.connect(connect_options_for(url_, settings_, offer));
    // The extra time lets Paho give up first. It keeps its own time limit only to within seconds, and can
    // hang if it is destroyed before then.
    if (!wait_for(token, started + offer.time_limit + 7s)) return failure(0);
    paho_->socket = tune_broker_socket(offer.address, url_.address.port);
    if (!offer.is_v5) return BrokerLimits{};

    const auto response = token->get_connect_response();
    // A broker of MQTT 3.1.1 that ignores the version field accepts us too, and then can't read the next
    // packet. So a CONNACK with no MQTT 5 properties is checked by sending one.
    bool speaks_v5 = !response.get_properties().empty();
    if (!speaks_v5) {
      attempt([&] {
        speaks_v5 = wait_for(paho_->client.unsubscribe(unused_filter), Clock::now() + offer.time_limit);
      });
    }
    if (!speaks_v5 && !paho_->was_dismissed) return failure(0);
    return paho_->take_limits(response.get_properties());
  } catch (const paho::exception& error) {
    return failure(std::max(error.get_return_code(), 0));
  }
}

bool Session::has_room_at(int qos) {
  auto& window = paho_->window_at(qos);
  if (window.in_flight < window.width) return true;
  window.room_wanted = true;
  return window.in_flight < window.width;
}

bool Session::is_sending() const { return paho_->at_qos_0.in_flight + paho_->above_qos_0.in_flight > 0; }

std::uint64_t Session::bytes_received() const { return bytes_received_on(paho_->socket); }

void Session::publish(Message message, int qos, Ticket ticket) {
  ++paho_->window_at(qos).in_flight;
  paho_->relay.push([&paho = *paho_, message = std::move(message), qos, ticket]() mutable {
    return paho.publish(std::move(message), qos, ticket) && qos == 0;
  });
}

void Session::subscribe(const std::vector<std::string>& filters, int qos, Ticket ticket) {
  paho_->relay.push([&paho = *paho_, filters, qos, ticket] {
    attempt([&] { paho.subscribe(filters, qos, ticket); });
    return false;
  });
}

void Session::unsubscribe(const std::vector<std::string>& filters, Ticket ticket) {
  paho_->relay.push([&paho = *paho_, filters, ticket] {
    attempt([&] { paho.unsubscribe(filters, ticket); });
    return false;
  });
}

bool Session::nudge() {
  if (paho_->has_progressed.exchange(false)) return false;
  attempt([&] { paho_->unsubscribe({unused_filter}, 0); });
  return true;
}

void prepare_paho() {
  // OpenSSL sets itself up once it is used. Paho would load all of it even where there is no TLS.
  MQTTAsync_init_options options = MQTTAsync_init_options_initializer;
  options.do_openssl_init = 0;
  MQTTAsync_global_init(&options);
  // Paho C 1.3.12 sends even plain MQTT through the proxies that these variables name.
  for (const char* name : {"http_proxy", "https_proxy"}) ::unsetenv(name);
}

}  // namespace planar::mqtt
