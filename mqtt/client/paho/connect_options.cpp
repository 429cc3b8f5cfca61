#include "mqtt/client/paho/connect_options.hpp"

namespace planar::mqtt {

std::string paho_uri(const BrokerUrl& url) {
  const auto scheme = url.scheme == "mqtt" ? "tcp" : url.scheme == "mqtts" ? "ssl" : url.scheme;
  return scheme + "://" + url.address.text() + (url.is_websocket() ? url.websocket_target() : "");
}

::mqtt::connect_options connect_options_for(const BrokerUrl& url, const BrokerSettings& settings,
                                            const Session::Offer& offer) {
  const int version = offer.is_v5 ? MQTTVERSION_5 : MQTTVERSION_3_1_1;
  ::mqtt::connect_options options;
  // The version goes first, because each way of asking for a clean session is tied to one.
  options.set_mqtt_version(version);
  if (version == MQTTVERSION_5) {
    options.set_clean_start(true);
  } else {
    options.set_clean_session(true);
  }
  options.set_keep_alive_interval(10s);
  options.set_connect_timeout(std::chrono::ceil<std::chrono::seconds>(offer.time_limit));
  if (const auto& will = offer.will) {
    options.set_will(::mqtt::will_options(will->topic, will->payload.data(), will->payload.size(),
                                          offer.will_qos, will->retained));
  }
  const auto login = login_for(url, settings);
  if (!login.username.empty()) options.set_user_name(login.username);
  if (!login.password.empty()) options.set_password(login.password);
  if (url.is_secure()) {
    ::mqtt::ssl_options tls;
    tls.set_enable_server_cert_auth(true);
    tls.set_verify(true);  // the host name, which Paho doesn't check unasked
    if (!settings.ca_file.empty()) tls.set_trust_store(settings.ca_file);
    if (!settings.cert_file.empty()) tls.set_key_store(settings.cert_file);
    if (!settings.key_file.empty()) tls.set_private_key(settings.key_file);
    // Given no passphrase, OpenSSL would ask the terminal for that of an encrypted key, and wait.
    tls.set_private_key_password("none");
    options.set_ssl(tls);
  }
  return options;
}

}  // namespace planar::mqtt
