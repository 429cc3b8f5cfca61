#include "mqtt/client/paho/diagnosis.hpp"

#include <memory>
#include <utility>

#include <boost/asio/io_context.hpp>
#include <boost/asio/ip/tcp.hpp>
#include <boost/asio/read.hpp>
#include <boost/asio/ssl.hpp>
#include <boost/asio/write.hpp>

#include "mqtt/client/paho/websocket_handshake.hpp"

namespace planar::mqtt {
namespace {

namespace ssl = boost::asio::ssl;
using boost::asio::ip::tcp;

std::string describe_certificate_fault(long fault, const std::string& host) {
  switch (fault) {
    case X509_V_ERR_CERT_HAS_EXPIRED: return "its certificate has expired";
    case X509_V_ERR_CERT_NOT_YET_VALID:
      return "its certificate is not valid yet; is this machine's clock right?";
    case X509_V_ERR_HOSTNAME_MISMATCH:
    case X509_V_ERR_IP_ADDRESS_MISMATCH:
      return fmt::format("its certificate is for another host name than {}", host);
    default:
      return fmt::format(
          "its certificate is not trusted ({}); give its authority's certificate as mqtt.ca_file",
          X509_verify_cert_error_string(fault));
  }
}

std::optional<std::string> load_files(ssl::context& tls, const BrokerSettings& settings) {
  boost::system::error_code error;
  error = settings.ca_file.empty() ? tls.set_default_verify_paths(error)
                                   : tls.load_verify_file(settings.ca_file, error);
  if (error) return "mqtt.ca_file holds no PEM certificate";
  if (settings.cert_file.empty()) return std::nullopt;
  if (tls.use_certificate_chain_file(settings.cert_file, error))
    return "mqtt.cert_file holds no PEM certificate";
  const auto is_encrypted = std::make_shared<bool>(false);
  tls.set_password_callback([is_encrypted](std::size_t, ssl::context::password_purpose) {
    *is_encrypted = true;
    return std::string{};
  });
  const bool has_key_file = !settings.key_file.empty();
  if (!tls.use_private_key_file(has_key_file ? settings.key_file : settings.cert_file, ssl::context::pem,
                                error))
    return std::nullopt;
  if (!*is_encrypted) return "mqtt.key_file holds no unencrypted key for mqtt.cert_file";
  return fmt::format(
      "the key in mqtt.{} is encrypted, and the gateway takes no passphrase; give mqtt.key_file a copy made "
      "by "
      "`openssl pkey -in OLD -out NEW`",
      has_key_file ? "key_file" : "cert_file");
}

// Runs what has been started on the socket, and ends it at the time limit.
void finish_within(Duration time_limit, boost::asio::io_context& io, tcp::socket& socket) {
  io.restart();
  if (io.run_for(time_limit); !io.stopped()) {
    socket.close();
    io.run();
  }
}

template <typename Stream>
std::optional<std::string> diagnose_websocket(boost::asio::io_context& io, tcp::socket& socket,
                                              Stream& stream, const BrokerUrl& url, Duration time_limit) {
  if (!url.is_websocket()) return std::nullopt;
  const auto request = websocket_request(url);
  std::string response(std::string_view("HTTP/1.1 101").size(), ' ');
  boost::asio::async_write(stream, boost::asio::buffer(request),
                           [&](boost::system::error_code error, std::size_t) {
                             if (error) return;
                             boost::asio::async_read(stream, boost::asio::buffer(response),
                                                     [](boost::system::error_code, std::size_t) {});
                           });
  finish_within(time_limit, io, socket);
  return describe_websocket_refusal(url, response);
}

std::optional<std::string> diagnose_tls(boost::asio::io_context& io, tcp::socket& socket,
                                        const BrokerUrl& url, const BrokerSettings& settings,
                                        Duration time_limit) {
  const auto& host = url.address.location;
  ssl::context tls(ssl::context::tls_client);
  if (auto fault = load_files(tls, settings)) return fault;
  ssl::stream<tcp::socket&> stream(socket, tls);
  stream.set_verify_mode(ssl::verify_peer);
  if (X509_VERIFY_PARAM_set1_ip_asc(SSL_get0_param(stream.native_handle()), host.c_str()) == 0) {
    SSL_set1_host(stream.native_handle(), host.c_str());
    SSL_set_tlsext_host_name(stream.native_handle(), host.c_str());
  }
  boost::system::error_code error = boost::asio::error::timed_out;
  stream.async_handshake(ssl::stream_base::client, [&](boost::system::error_code result) { error = result; });
  finish_within(time_limit, io, socket);
  if (const auto fault = SSL_get_verify_result(stream.native_handle()); fault != X509_V_OK) {
    return describe_certificate_fault(fault, host);
  }
  if (error)
    return "the TLS handshake failed; is this the broker's TLS port, and does it want a client certificate?";
  return diagnose_websocket(io, socket, stream, url, time_limit);
}

}  // namespace

std::optional<std::string> diagnose(const BrokerUrl& url, const BrokerSettings& settings,
                                    const std::string& address, Duration time_limit) {
  try {
    boost::asio::io_context io;
    tcp::socket socket(io);
    boost::system::error_code error = boost::asio::error::timed_out;
    socket.async_connect({boost::asio::ip::make_address(address), url.address.port},
                         [&](boost::system::error_code result) { error = result; });
    io.run_for(time_limit);
    if (error == boost::asio::error::timed_out) return "it does not answer";
    if (error) return error.message();
    if (!url.is_secure()) return diagnose_websocket(io, socket, socket, url, time_limit);
    return diagnose_tls(io, socket, url, settings, time_limit);
  } catch (const boost::system::system_error& error) {
    return error.code().message();
  }
}

}  // namespace planar::mqtt
