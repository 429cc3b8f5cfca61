#include "mqtt/session.hpp"

#include <cstdlib>

#include <mqtt/async_client.h>

#include "mqtt/diagnosis.hpp"
#include "mqtt/socket_tuning.hpp"
#include "protocol/time.hpp"

namespace planar::mqtt {
namespace {

namespace paho = ::mqtt;

// A long queue inside Paho is slow, so the backlog stays with us. And on MQTT 5 it stalls for a second
// whenever the broker's receive maximum is reached, which is 20 in Mosquitto.
constexpr int window_at_qos_0 = 100;
constexpr int window_with_acknowledgements = 10;
constexpr int paho_queue_limit = 10'000;
// Above any document that we read back, and far above the limit for requests.
constexpr std::size_t largest_kept_payload = std::size_t{8} << 20U;

class Listener final : public paho::iaction_listener {
 public:
  explicit Listener(std::function<void(const paho::token&, bool succeeded)> done) : done_(std::move(done)) {}

 private:
  void on_success(const paho::token& token) override {
    done_(token, static_cast<int>(token.get_reason_code()) < 0x80);
  }
  void on_failure(const paho::token& token) override { done_(token, false); }

  std::function<void(const paho::token&, bool)> done_;
};

std::string paho_uri(const BrokerUrl& url) {
  const auto scheme = url.scheme == "mqtt" ? "tcp" : url.scheme == "mqtts" ? "ssl" : url.scheme;
  return scheme + "://" + url.address.text() + url.path;
}

paho::connect_options make_options(const BrokerUrl& url, const BrokerSettings& settings, int version) {
  paho::connect_options options;
  // The version goes first, because each way of asking for a clean session is tied to one.
  options.set_mqtt_version(version);
  if (version == MQTTVERSION_5) {
    options.set_clean_start(true);
  } else {
    options.set_clean_session(true);
  }
  options.set_keep_alive_interval(10s);
  options.set_connect_timeout(3s);
  const bool in_url = !url.username.empty();
  if (const auto& name = in_url ? url.username : settings.username; !name.empty())
    options.set_user_name(name);
  if (const auto& password = url.password.empty() ? settings.password : url.password; !password.empty()) {
    options.set_password(password);
  }
  if (url.is_secure()) {
    paho::ssl_options tls;
    tls.set_enable_server_cert_auth(true);
    tls.set_verify(true);  // the host name, which Paho doesn't check unasked
    if (!settings.ca_file.empty()) tls.set_trust_store(settings.ca_file);
    if (!settings.cert_file.empty()) tls.set_key_store(settings.cert_file);
    if (!settings.key_file.empty()) tls.set_private_key(settings.key_file);
    options.set_ssl(tls);
  }
  return options;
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
  return result;
}

// By the codes of a CONNACK in 3.1.1, and of a CONNACK or DISCONNECT in 5.
std::optional<std::string> describe_reason(int code) {
  switch (code) {
    case 0x04:
    case 0x05:
    case 0x86:
    case 0x87: return "not authorised; check the username and password";
    case 0x02:
    case 0x85: return "it refused the client id; set mqtt.client_id";
    case 0x03:
    case 0x88:
    case 0x89: return "it says that it is unavailable";
    case 0x8E: return "another client has taken our client id";
    case 0x95: return "a message was too large for it";
    case 0x9A: return "it has retained messages turned off, and the gateway needs them";
    case 0x9B: return "it does not take this QoS; lower mqtt.qos";
    // These two may mean that it lacks MQTT 5.
    case 0x81:
    case 0x84: return std::nullopt;
    default:
      return code >= 0x80 ? std::optional{fmt::format("it gave the MQTT reason code 0x{:02X}", code)}
                          : std::nullopt;
  }
}

template <typename Number>
std::optional<Number> number_in(const paho::properties& properties, paho::property::code code) {
  return properties.contains(code) ? std::optional{paho::get<Number>(properties, code)} : std::nullopt;
}

// Paho throws where the connection is gone, and then reports the loss as well.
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

struct Session::Refusal {
  std::string cause;
  bool may_be_the_version = false;
};

struct Session::Paho {
  Paho(const Session& session, int mqtt_version)
      : events(session.events_),
        version(mqtt_version),
        window(session.settings_.qos == 0 ? window_at_qos_0 : window_with_acknowledgements),
        client(paho_uri(session.url_), session.settings_.client_id,
               paho::create_options_builder()
                   .mqtt_version(version)
                   .max_buffered_messages(paho_queue_limit)
                   .finalize(),
               nullptr) {
    client.set_connection_lost_handler([this](const std::string&) { events.lost("the connection closed"); });
    // Paho calls this one alone where an MQTT 5 broker says why it hangs up.
    client.set_disconnected_handler([this](const paho::properties&, paho::ReasonCode code) {
      events.lost(describe_reason(static_cast<int>(code)).value_or("it ended the session"));
    });
    client.set_message_callback([this](const paho::const_message_ptr& message) {
      events.received(from_paho(*message));
      acknowledge_now(socket);
    });
  }

  void obey_limits(const paho::properties& connack) {
    largest_packet =
        number_in<std::uint32_t>(connack, paho::property::MAXIMUM_PACKET_SIZE).value_or(largest_packet);
    const auto most = number_in<std::uint16_t>(connack, paho::property::RECEIVE_MAXIMUM);
    if (most && window == window_with_acknowledgements)
      window = std::clamp(*most / 2, 1, window_with_acknowledgements);
  }

  const Events& events;
  int version;
  std::uint32_t largest_packet = std::numeric_limits<std::uint32_t>::max();
  int window;
  std::atomic<int> socket = -1;
  std::atomic<int> in_flight = 0;
  std::atomic<bool> room_wanted = false;

  Listener published{[this](const paho::token&, bool) {
    if (--in_flight <= window / 2 && room_wanted.exchange(false)) events.has_room();
  }};
  Listener answered{[this](const paho::token&, bool) { acknowledge_now(socket); }};
  Listener pinged{[this](const paho::token&, bool) {
    acknowledge_now(socket);
    events.pong();
  }};
  Listener subscribed{[this](const paho::token& token, bool succeeded) {
    // Paho's own errors, such as a lost connection, are negative.
    if (!succeeded && token.get_return_code() >= 0) events.subscription_refused((*token.get_topics())[0]);
  }};
  // Last, since it calls the listeners as it goes.
  paho::async_client client;
};

Session::Session(BrokerUrl url, BrokerSettings settings, std::optional<Message> will, Events events)
    : url_(std::move(url)),
      settings_(std::move(settings)),
      will_(std::move(will)),
      events_(std::move(events)) {}

Session::~Session() = default;

Expected<void> Session::connect() {
  auto connected = connect_as(settings_.version == Version::v3_1_1 ? MQTTVERSION_3_1_1 : MQTTVERSION_5);
  // A broker without MQTT 5 says so, or just hangs up. To Paho that looks like one which was still starting,
  // so 5 gets a second try.
  for (const int version : {MQTTVERSION_5, MQTTVERSION_3_1_1}) {
    if (connected || !connected.error().may_be_the_version || settings_.version != Version::automatic) break;
    connected = connect_as(version);
  }
  return connected.map_error([](const Refusal& refusal) { return refusal.cause; });
}

Expected<void, Session::Refusal> Session::connect_as(int version) {
  const auto started = Clock::now();
  const auto refuse = [](std::string cause, bool may_be_the_version = false) {
    return tl::unexpected(Refusal{std::move(cause), may_be_the_version});
  };
  const std::string no_answer = "it does not answer";
  try {
    paho_.reset();
    paho_ = std::make_unique<Paho>(*this, version);
    auto options = make_options(url_, settings_, version);
    if (will_)
      options.set_will(paho::will_options(will_->topic, will_->payload.data(), will_->payload.size(),
                                          settings_.qos, true));
    const auto token = paho_->client.connect(options);
    while (!token->wait_for(20ms)) {
      if (cancelled_ || Clock::now() - started > 10s) return refuse(no_answer);
    }
    if (is_v5()) paho_->obey_limits(token->get_connect_response().get_properties());
    paho_->socket = tune_broker_socket(url_.address.port);
    return {};
  } catch (const paho::exception& error) {
    if (auto cause = describe_reason(error.get_return_code())) return refuse(std::move(*cause));
    if (cancelled_ || Clock::now() - started >= 3s) return refuse(no_answer);
    if (auto cause = diagnose(url_, settings_)) return refuse(std::move(*cause));
    return refuse(url_.is_secure() ? "it hung up; does it want a client certificate (mqtt.cert_file)?"
                                   : "it hung up; check the URL's scheme and port, and mqtt.version",
                  true);
  }
}

bool Session::is_v5() const { return paho_->version == MQTTVERSION_5; }

bool Session::has_room() {
  if (paho_->in_flight < paho_->window) return true;
  paho_->room_wanted = true;
  return paho_->in_flight < paho_->window;
}

bool Session::is_sending() const { return paho_->in_flight > 0; }

bool Session::takes(std::size_t bytes) const {
  constexpr std::size_t longest_header = 16;
  return bytes + longest_header <= paho_->largest_packet;
}

void Session::publish(Message message) {
  const auto outgoing = paho::make_message(std::move(message.topic), std::move(message.payload),
                                           settings_.qos, message.retained);
  if (message.correlation && is_v5()) {
    outgoing->set_properties({paho::property(paho::property::CORRELATION_DATA, *message.correlation)});
  }
  ++paho_->in_flight;
  if (!attempt([&] { paho_->client.publish(outgoing, nullptr, paho_->published); })) --paho_->in_flight;
}

void Session::subscribe(const std::string& filter) {
  attempt([&] { paho_->client.subscribe(filter, settings_.qos, nullptr, paho_->subscribed); });
}

void Session::subscribe_all(const std::vector<std::string>& filters) {
  const std::vector qos(filters.size(), settings_.qos);
  attempt([&] {
    paho_->client.subscribe(paho::string_collection::create(filters), qos, nullptr, paho_->answered);
  });
}

void Session::unsubscribe_all(const std::vector<std::string>& filters) {
  attempt(
      [&] { paho_->client.unsubscribe(paho::string_collection::create(filters), nullptr, paho_->answered); });
}

// Paho has no call for PINGREQ. Leaving a filter that we never had gets a reply too, and no client sees it.
void Session::ping() {
  attempt([&] { paho_->client.unsubscribe("planar2mqtt/ping", nullptr, paho_->pinged); });
}

void prepare_paho() {
  // OpenSSL sets itself up once it is used. Paho would load all of it even where there is no TLS.
  MQTTAsync_init_options options = MQTTAsync_init_options_initializer;
  options.do_openssl_init = 0;
  MQTTAsync_global_init(&options);
  // Paho C 1.3.12 sends even plain MQTT through these.
  for (const char* name : {"http_proxy", "https_proxy"}) ::unsetenv(name);
}

}  // namespace planar::mqtt
