#include "app/probe/scan_targets.hpp"

#include <map>
#include <set>

#include <boost/asio/ip/network_v4.hpp>

#include "protocol/support/text.hpp"

namespace planar::app {
namespace {

using boost::asio::ip::address_v4;

constexpr std::size_t most_hosts = 4096;
constexpr std::size_t most_ports_in_all = 65'536;

struct Span {
  std::uint64_t first = 0;
  std::uint64_t last = 0;
};

auto too_many_hosts() {
  return fail("a scan takes 4,096 addresses at most, which is a /20; scan a part at a time");
}

std::optional<std::uint32_t> ipv4_number(std::string_view text) {
  boost::system::error_code error;
  const auto address = boost::asio::ip::make_address_v4(std::string(text), error);
  return error ? std::nullopt : std::optional{address.to_uint()};
}

Expected<Span> network_span(std::string_view target) {
  boost::system::error_code error;
  const auto network = boost::asio::ip::make_network_v4(std::string(target), error);
  if (error) return fail("{} is not a network such as 192.0.2.0/24", text::quoted(target));
  const std::uint64_t first = network.network().to_uint();
  const auto size = std::uint64_t{1} << (32U - network.prefix_length());
  // The first and the last stand for the network itself, and for all of its hosts.
  const std::uint64_t reserved = size > 2 ? 1 : 0;
  return Span{first + reserved, first + size - 1 - reserved};
}

Expected<Span> range_span(std::string_view target, std::size_t dash) {
  const auto start = target.substr(0, dash);
  const auto end = target.substr(dash + 1);
  const auto first = ipv4_number(start).value();
  auto last = ipv4_number(end);
  if (!last) last = ipv4_number(fmt::format("{}{}", start.substr(0, start.rfind('.') + 1), end));
  if (!last || *last < first) return fail("{} is not a range such as 192.0.2.20-40", text::quoted(target));
  return Span{first, *last};
}

// Where the slash of a network or the dash of a range is, if it is either.
std::optional<std::size_t> mark_of_span(std::string_view target) {
  const auto mark = target.find_first_of("/-");
  if (mark == std::string_view::npos || !ipv4_number(target.substr(0, mark))) return std::nullopt;
  return mark;
}

Expected<std::vector<std::string>> hosts_of(std::string_view target) {
  const auto mark = mark_of_span(target);
  if (!mark) return std::vector{std::string(target)};
  const auto span = target[*mark] == '/' ? network_span(target) : range_span(target, *mark);
  if (!span) return tl::unexpected(span.error());
  if (span->last - span->first >= most_hosts) return too_many_hosts();
  std::vector<std::string> hosts;
  for (auto number = span->first; number <= span->last; ++number)
    hosts.push_back(address_v4(static_cast<std::uint32_t>(number)).to_string());
  return hosts;
}

Expected<std::set<std::uint16_t>> ports_of(const std::vector<std::string>& texts, std::string_view name) {
  std::set<std::uint16_t> ports;
  for (const auto& given : texts) {
    const auto ends = text::split(given, '-');
    const auto first = ends.empty() ? 0 : text::whole_number(ends.front()).value_or(0);
    const auto last = ends.empty() ? 0 : text::whole_number(ends.back()).value_or(0);
    if (ends.size() > 2 || first < 1 || last < first || last > 65535)
      return fail("{} takes a number from 1 to 65535, or a range such as 4001-4016, not {}", name,
                  text::quoted(given));
    for (auto port = first; port <= last; ++port) ports.insert(static_cast<std::uint16_t>(port));
  }
  if (ports.empty()) ports.insert(protocol::display_port);
  return ports;
}

}  // namespace

Expected<std::vector<protocol::Address>> expand_targets(const std::vector<std::string>& targets,
                                                        const std::vector<std::string>& ports,
                                                        std::string_view name_of_ports) {
  const auto port_numbers = ports_of(ports, name_of_ports);
  if (!port_numbers) return tl::unexpected(port_numbers.error());
  std::vector<protocol::Address> addresses;
  std::map<std::string, std::set<std::uint16_t>> seen;
  for (const auto& target : targets) {
    const auto hosts = hosts_of(text::trim(target));
    if (!hosts) return tl::unexpected(hosts.error());
    for (const auto& host : *hosts) {
      for (const auto port : *port_numbers) {
        auto address = protocol::parse_display_address(host, port);
        if (!address)
          return fail(
              "{}. A scan also takes an IPv4 network or range, such as 192.0.2.0/24 or 192.0.2.20-40, and "
              "several ports with {}",
              address.error(), name_of_ports);
        // It would be looked up as a host's name.
        if (mark_of_span(address->location))
          return fail("{} has a range in place of a host; give the range by itself, as in 192.0.2.20-40",
                      text::quoted(target));
        if (seen[address->location].insert(address->port).second) addresses.push_back(std::move(*address));
      }
      if (seen.size() > most_hosts) return too_many_hosts();
      if (addresses.size() > most_ports_in_all)
        return fail("a scan takes 65,536 ports at most, over all of its addresses");
    }
  }
  return addresses;
}

}  // namespace planar::app
