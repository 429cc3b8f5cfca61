#include "app/manage/suggestions.hpp"

#include <algorithm>
#include <bit>
#include <fstream>
#include <set>

#include <boost/asio/ip/network_v4.hpp>
#include <ifaddrs.h>
#include <net/if.h>

#include "protocol/support/text.hpp"

namespace planar::app {
namespace {

namespace fs = std::filesystem;
using boost::asio::ip::network_v4;

// Of a larger network, the part round the address is suggested, which takes seconds to scan.
constexpr unsigned short shortest_prefix = 22;
constexpr unsigned short usual_prefix = 24;

std::optional<network_v4> network_in(std::string_view text, unsigned short prefix_unless_given) {
  boost::system::error_code error;
  const auto whole = text.find('/') == std::string_view::npos
                         ? fmt::format("{}/{}", text, prefix_unless_given)
                         : std::string(text);
  const auto network = boost::asio::ip::make_network_v4(whole, error);
  return error ? std::nullopt : std::optional{network};
}

std::vector<network_v4> own_networks() {
  std::vector<network_v4> networks;
  ifaddrs* first = nullptr;
  if (::getifaddrs(&first) != 0) return networks;
  const auto number_of = [](const sockaddr* address) {
    return ntohl(reinterpret_cast<const sockaddr_in*>(address)->sin_addr.s_addr);
  };
  for (const auto* each = first; each; each = each->ifa_next) {
    const std::string_view name = each->ifa_name;
    const bool is_for_containers =
        name.starts_with("docker") || name.starts_with("br-") || name.starts_with("podman");
    if (!each->ifa_addr || each->ifa_addr->sa_family != AF_INET || (each->ifa_flags & IFF_UP) == 0 ||
        is_for_containers)
      continue;
    networks.emplace_back(boost::asio::ip::address_v4(number_of(each->ifa_addr)),
                          static_cast<unsigned short>(std::popcount(number_of(each->ifa_netmask))));
  }
  ::freeifaddrs(first);
  return networks;
}

std::set<std::string> paths_in(const fs::path& folder) {
  std::set<std::string> paths;
  std::error_code error;
  for (fs::directory_iterator entry(folder, error), end; !error && entry != end; entry.increment(error))
    paths.insert(entry->path());
  return paths;
}

// Linux makes ttyS0 to ttyS31 whether or not the machine has them.
bool is_likely_port(const fs::path& path) {
  const auto name = path.filename().string();
  int type = 0;
  if (name.starts_with("ttyS")) std::ifstream("/sys/class/tty/" + name + "/type") >> type;
  return name.starts_with("tty") && (type != 0 || !name.starts_with("ttyS"));
}

}  // namespace

std::vector<std::string> networks_to_suggest(const WebSettings& web, const HttpRequest& request) {
  const auto& reach = *web.manage;
  std::vector<network_v4> candidates;
  for (const auto& item : reach.items()) {
    if (const auto network = network_in(item, 32); network && network->prefix_length() >= shortest_prefix)
      candidates.push_back(*network);
  }
  // The app's own network has nothing but other apps.
  if (!web.ingress) std::ranges::copy(own_networks(), std::back_inserter(candidates));
  const auto forwarded = request.header("x-forwarded-for");
  const auto host = request.header("host");
  for (const auto text :
       {text::trim(forwarded.substr(0, forwarded.find(','))),
        web.ingress ? "" : std::string_view(request.peer), host.substr(0, host.find(':'))}) {
    if (const auto network = network_in(text, usual_prefix)) candidates.push_back(*network);
  }

  std::vector<network_v4> taken;
  std::vector<std::string> texts;
  for (auto network : candidates) {
    if (network.prefix_length() < shortest_prefix) network = {network.address(), usual_prefix};
    const auto is_allowed = [&](const boost::asio::ip::address_v4& address) {
      return reach.check({address.to_string(), protocol::display_port}).has_value();
    };
    const auto has_it = [&](const network_v4& each) {
      return network_v4(network.address(), each.prefix_length()).network() == each.network();
    };
    if (network.address().is_loopback() || !is_allowed(network.network()) ||
        !is_allowed(network.broadcast()) || std::ranges::any_of(taken, has_it))
      continue;
    texts.push_back(taken.emplace_back(network.canonical()).to_string());
  }
  return texts;
}

std::vector<std::string> serial_ports_to_suggest(const protocol::Reach& reach) {
  std::vector<std::string> candidates;
  for (const auto& path : reach.paths()) {
    if (path.empty() || path == "/dev") continue;
    candidates.push_back(path);
    std::ranges::copy(paths_in(path), std::back_inserter(candidates));
  }
  std::ranges::copy(paths_in("/dev/serial/by-id"), std::back_inserter(candidates));
  std::ranges::copy_if(paths_in("/dev"), std::back_inserter(candidates), is_likely_port);
  std::set<fs::path> devices;
  std::erase_if(candidates, [&](const std::string& path) {
    std::error_code ignored;
    return !reach.check_before_opening({path}) || !devices.insert(fs::canonical(path, ignored)).second;
  });
  return candidates;
}

}  // namespace planar::app
