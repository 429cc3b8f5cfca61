#include "app/cli/shared/gateway_client.hpp"

#include <boost/asio/local/stream_protocol.hpp>
#include <pwd.h>
#include <unistd.h>

#include "app/store/state_folder.hpp"
#include "app/web/command_socket.hpp"
#include "driver/request/values_json.hpp"

namespace planar::app {
namespace {

// Longer than a request can wait and a display can take to warm up.
constexpr Duration longest_silence = 3min;

const std::string& user_name() {
  static const auto name = [] {
    const char* behind_sudo = std::getenv("SUDO_USER");
    const auto* account = ::getpwuid(::getuid());
    return text::printable(behind_sudo ? behind_sudo : account ? account->pw_name : "");
  }();
  return name;
}

std::runtime_error cut_short(std::string_view last_line = {}) {
  return std::runtime_error(
      fmt::format("the gateway's answer broke off{}",
                  last_line.empty() ? "; has it stopped?" : ". " + std::string(last_line)));
}

// A get of everything has more values than parse_json() takes from a stranger.
protocol::Json json_of_line(std::string_view line) {
  auto json = protocol::Json::parse(line, nullptr, /*allow_exceptions=*/false);
  if (json.is_discarded()) throw cut_short(line.starts_with('{') ? "" : line);
  return json;
}

}  // namespace

struct GatewayClient::Connection {
  std::optional<std::string> next_line() {
    stream.expires_after(longest_silence);
    if (std::string line; std::getline(stream, line)) return line;
    return std::nullopt;
  }

  protocol::Json rest() {
    std::string body;
    while (const auto line = next_line()) body += *line;
    return json_of_line(body);
  }

  Connection& expect_success() {
    if (status == 200) return *this;
    const auto message = rest().value("message", "");
    if (status == 400 || status == 404 || status == status_of_another_gateway) throw UsageError(message);
    throw std::runtime_error(message);
  }

  boost::asio::local::stream_protocol::iostream stream;
  int status = 0;
};

GatewayClient::GatewayClient(const ConfigSource& source) : source_(source) {
  const auto config = config_in_part(source, Extent::gateway);
  state_dir_ = config.state_dir;
  if (!source.file.empty() && !config.topics.gateway.empty()) gateway_ = config.full_name();
}

Expected<std::unique_ptr<GatewayClient::Connection>> GatewayClient::connect() const {
  if (state_dir_.empty()) {
    return fail(
        "no running gateway can be reached, since there is no state directory; add `state_dir` to the "
        "configuration, or give --state-dir");
  }
  auto connection = std::make_unique<Connection>();
  const auto folder = StateFolder::visit(state_dir_);
  connection->stream.expires_after(longest_silence);
  if (folder)
    connection->stream.connect(boost::asio::local::stream_protocol::endpoint(folder->socket_address()));
  if (folder && connection->stream) return connection;
  const auto cause = folder ? std::error_code(connection->stream.error()) : folder.error();
  if (cause == std::errc::permission_denied) {
    return fail("only the gateway's user, its group and root may use the state directory {}; try sudo",
                state_dir_.string());
  }
  const bool is_plain =
      cause == std::errc::no_such_file_or_directory || cause == std::errc::connection_refused;
  return fail("no gateway is running with the state directory {}{}", state_dir_.string(),
              is_plain ? "" : ": " + cause.message());
}

bool GatewayClient::is_reachable() const { return connect().has_value(); }

std::unique_ptr<GatewayClient::Connection> GatewayClient::send(const Call& call,
                                                               std::string_view type) const {
  auto connected = connect();
  if (!connected) throw std::runtime_error(connected.error());
  auto connection = std::move(*connected);
  connection->stream << fmt::format(
                            "{} {}{}{} HTTP/1.1\r\n{}: {}\r\n{}: {}\r\n{}: {}\r\naccept: {}\r\n"
                            "content-type: application/json\r\ncontent-length: {}\r\n\r\n{}",
                            call.body ? "POST" : "GET", Api::root, call.route, query_text(call.query),
                            command_header::gateway, gateway_, command_header::user, user_name(),
                            command_header::sent, Clock::now().time_since_epoch() / 1ms, type,
                            call.body.value_or("").size(), call.body.value_or(""))
                     << std::flush;
  const auto first_line = connection->next_line().value_or("");
  const auto words = text::split(first_line, ' ');
  if (words.size() < 2)
    throw std::runtime_error("the gateway gave no answer; it has stopped, hangs, or is too busy");
  connection->status = text::whole_number(words[1]).value_or(0);
  while (connection->next_line().value_or("\r") != "\r") {
  }
  return connection;
}

bool GatewayClient::has(const std::string& route) const {
  const auto connection = send({route});
  if (connection->status != 404) connection->expect_success();
  return connection->status != 404;
}

std::string GatewayClient::route_of_display(const std::string& id) const {
  auto route = route_of(id);
  if (route != display_route(id)) throw UsageError(id + " is a group, and this takes one display");
  return route;
}

std::string GatewayClient::route_of(const std::string& id) const {
  if (const auto connection = send({display_route(id), {{"commands", "no"}}}); connection->status != 404) {
    check_addresses(protocol::Json::array({connection->expect_success().rest()}));
    return display_route(id);
  }
  auto members = protocol::Json::array();
  for (const auto& display : document({"displays"})) {
    if (std::ranges::count(display["groups"], protocol::Json(id)) > 0) members.push_back(display);
  }
  if (members.empty())
    throw UsageError(fmt::format("this gateway has no display or group {}", text::quoted(id)));
  check_addresses(members);
  return "groups/" + id;
}

// A copy of a configuration has the same name and state directory, and an edited one may not be loaded yet.
void GatewayClient::check_addresses(const protocol::Json& rows) const {
  if (source_.file.empty()) return;
  std::map<std::string, std::string> addresses;
  try {
    for (const auto& display : config_in_part(source_, Extent::displays_too).displays)
      addresses[display.id] = display.address.text();
  } catch (const UsageError&) {
    // Whoever runs this may lack the gateway's variables, or the right to read its inventory.
    return;
  }
  for (const auto& row : rows) {
    const auto meant = addresses.find(row.value("id", ""));
    if (meant != addresses.end() && meant->second != row.value("address", "")) {
      throw UsageError(
          fmt::format("{} has {} at {}, but the running gateway has it at {}; reload the gateway, or give "
                      "each gateway its own state_dir",
                      source_.file, meant->first, meant->second, row.value("address", "")));
    }
  }
}

protocol::Json GatewayClient::document(const Call& call) const { return send(call)->expect_success().rest(); }

void GatewayClient::each_row(const Call& call, const OnRow& on_row) const {
  const auto connection = send(call);
  connection->expect_success();
  while (const auto line = connection->next_line()) {
    if (*line == "]" || *line == "[]") return;
    if (*line == "[") continue;
    const auto row = text::trim_end(*line, ",");
    if (!row.starts_with('{')) throw cut_short(row);
    if (connection->stream.eof()) break;
    on_row(std::string(row));
  }
  throw cut_short();
}

driver::Outcome<protocol::Json> GatewayClient::job(const Call& call,
                                                   const driver::DisplayClient::Progress& progress) const {
  const auto connection = send(call, json_lines);
  connection->expect_success();
  while (const auto text = connection->next_line()) {
    auto line = json_of_line(*text);
    if (line.contains("result")) return {std::move(line["result"])};
    if (line.contains("error")) return tl::unexpected(driver::error_in(line["error"]));
    progress(line.value("done", 0U), line.value("total", 0U));
  }
  throw cut_short();
}

std::string display_route(const std::string& id) {
  if (!mqtt::is_valid_id(id))
    throw UsageError(
        fmt::format("{} is not an id; with --config or --state-dir, give the id in place of an address",
                    text::quoted(id)));
  return "displays/" + id;
}

}  // namespace planar::app
