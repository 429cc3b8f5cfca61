#include "mqtt/client/paho/diagnosis.hpp"

#include <utility>

#include <boost/asio/io_context.hpp>
#include <boost/asio/ip/tcp.hpp>
#include <boost/asio/ssl.hpp>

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
  tls.set_password_callback([](std::size_t, ssl::context::password_purpose) { return std::string{}; });
  if (tls.use_private_key_file(settings.key_file.empty() ? settings.cert_file : settings.key_file,
                               ssl::context::pem, error)) {
    return "mqtt.key_file holds no unencrypted key for mqtt.cert_file";
  }
  return std::nullopt;
}

std::optional<std::string> diagnose_tls(boost::asio::io_context& io, tcp::socket& socket,
                                        const std::string& host, const BrokerSettings& settings,
                                        Duration time_limit) {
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
  io.restart();
  if (io.run_for(time_limit); !io.stopped()) {
    socket.close();
    io.run();
  }
  if (const auto fault = SSL_get_verify_result(stream.native_handle()); fault != X509_V_OK) {
    return describe_certificate_fault(fault, host);
  }
  if (error)
    return "the TLS handshake failed; is this the broker's TLS port, and does it want a client certificate?";
  return std::nullopt;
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
    if (!url.is_secure()) return std::nullopt;
    return diagnose_tls(io, socket, url.address.location, settings, time_limit);
  } catch (const boost::system::system_error& error) {
    return error.code().message();
  }
}

}  // namespace planar::mqtt
