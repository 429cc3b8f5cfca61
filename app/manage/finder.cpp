#include "app/manage/finder.hpp"

#include <atomic>
#include <thread>

#include "app/config/page_displays.hpp"
#include "app/manage/address_checks.hpp"
#include "app/manage/edits.hpp"
#include "app/probe/open_ports.hpp"
#include "app/probe/scan_targets.hpp"
#include "app/probe/side_by_side.hpp"
#include "app/probe/survey.hpp"
#include "protocol/support/log.hpp"

namespace planar::app {
namespace {

using protocol::Json;

// Each takes a thread and four files.
constexpr std::size_t most_lines_at_once = Finder::most_files / 4;

std::vector<std::string> texts_under(const Json& body, const char* key) {
  std::vector<std::string> texts;
  for (const auto& each : body.value(key, Json{})) texts.push_back(protocol::scalar_text(each));
  return texts;
}

Expected<std::vector<protocol::Address>> targets_in(const Json& body) {
  if (!body.is_object() || body.size() > body.count("targets") + body.count("ports") ||
      texts_under(body, "targets").empty())
    return fail("a scan takes `targets`, with at least one such as 192.0.2.0/24, and perhaps `ports`");
  return expand_targets(texts_under(body, "targets"), texts_under(body, "ports"), "`ports`");
}

Json not_found_json(const protocol::Address& address, const NotFound& why) {
  return {{"address", address.text()},
          {"symptom", why.symptom},
          {"finding", why.finding},
          {"likely_causes", why.likely_causes}};
}

// The progress is that of all the lines together, in thousandths of one.
std::vector<Survey> survey_lines(const std::vector<protocol::Address>& addresses, const KnownHosts& hosts,
                                 const protocol::ReachPtr& reach, const Finder::Report& report) {
  constexpr std::size_t whole = 1000;
  std::vector<Survey> surveys(addresses.size());
  std::atomic<std::size_t> done = 0;
  if (!addresses.empty()) std::this_thread::sleep_for(time_to_free_the_port);
  const auto survey = [&](std::size_t place) {
    const log::Capture unheard;
    std::size_t own = 0;
    const auto advance = [&](std::size_t step, std::size_t steps) {
      const auto gain = std::max(own, whole * step / steps) - own;
      own += gain;
      report("asking", done += gain, whole * addresses.size());
    };
    advance(0, 1);
    // A display may have been added since the scan began.
    if (have_one_in_common(places_of(addresses[place], hosts), connected_places())) {
      surveys[place] =
          tl::unexpected(NotFound{"in use", "It was left alone, since this machine has a connection to it."});
      advance(1, 1);
      return;
    }
    surveys[place] = survey_line({.address = addresses[place], .reach = reach, .timeout = 1s},
                                 [&](std::size_t step, std::size_t steps) { advance(9 * step, 10 * steps); });
    advance(1, 1);
  };
  side_by_side(addresses.size(), most_lines_at_once, survey, [](std::size_t, std::size_t) {});
  return surveys;
}

}  // namespace

Finder::Finder(const driver::Fleet& fleet, const Config& config, protocol::HostLookup lookup)
    : basis_(config.basis), lookup_(std::move(lookup)) {
  for (const auto* display : fleet.displays()) {
    const auto& settings = display->settings();
    fleet_.displays.push_back(
        {.id = settings.id,
         .address = settings.address,
         .model = display->identity().model,
         .serial = settings.is_pinned() ? settings.expected_serial : display->identity().serial,
         .use = use_by_status(display->status() ? name_of(*display->status()) : "")});
    if (!display->link_failure().empty()) link_failures_[settings.id] = display->link_failure();
    if (display->unit() == driver::Unit::wrong && !display->answering_serial().empty())
      fleet_.strangers.push_back({{.address = settings.address,
                                   .on = true,
                                   .serial = display->answering_serial(),
                                   .monitor_id = settings.monitor_id,
                                   .baud = settings.baud}});
  }
}

// A name that is not found in time may still be one to which the gateway has a connection.
KnownHosts Finder::locate(std::vector<protocol::Address> targets) {
  std::ranges::transform(fleet_.displays, std::back_inserter(targets), &ConfiguredDisplay::address);
  auto hosts = look_up_hosts(targets, longest_look_up, lookup_);
  for (auto& display : fleet_.displays) {
    display.places = places_of(display.address, hosts);
    fleet_.in_use.insert(display.places.begin(), display.places.end());
  }
  for (auto& stranger : fleet_.strangers) stranger.places = places_of(stranger.display.address, hosts);
  if (std::ranges::any_of(hosts, [](const auto& host) { return host.second.empty(); }))
    fleet_.in_use.merge(connected_places());
  return hosts;
}

bool Finder::is_using(const protocol::Address& port) const {
  return std::ranges::any_of(fleet_.displays, [places = places_of(port)](const ConfiguredDisplay& display) {
    return display.address.is_serial() && places_of(display.address) == places;
  });
}

HttpResponse Finder::scan(const Json& body, const Report& report) {
  auto targets = targets_in(body);
  if (!targets) return error_response(422, targets.error());
  const auto hosts = locate(*targets);
  for (const auto& target : *targets) {
    if (const auto allowed = check_where_it_leads(target, hosts, *basis_->reach); !allowed)
      return error_response(403, allowed.error());
  }
  report("ports", 0, targets->size());
  narrow_targets(*targets, hosts, fleet_);
  Json json{{"displays", Json::array()}, {"silent", Json::array()}, {"remarks", Json::array()}};
  std::erase_if(*targets, [&](const protocol::Address& target) {
    const bool is_unknown = is_host_name(target) && hosts.at(target.location).empty();
    if (is_unknown)
      json["silent"].push_back(
          not_found_json(target, explain_unreachable(target, "the host name could not be looked up")));
    return is_unknown;
  });

  const auto ports = find_open_ports(*targets, most_files, std::bind_front(report, "ports"));
  for (const auto& [cause, count] : ports.untried)
    json["remarks"].push_back(
        fmt::format("{} of {} ports could not be tried: {}", count, targets->size(), cause));
  auto surveys = survey_lines(ports.worth_asking, hosts, basis_->reach, report);
  auto seen = fleet_.strangers;
  for (std::size_t i = 0; i < surveys.size(); ++i) {
    if (!surveys[i]) json["silent"].push_back(not_found_json(ports.worth_asking[i], surveys[i].error()));
    for (auto& display : surveys[i].value_or(std::vector<ScannedDisplay>{}))
      seen.push_back({std::move(display), places_of(ports.worth_asking[i], hosts)});
  }
  for (const auto& row : compare_scan(fleet_.displays, seen)) json["displays"].push_back(row_json(row));
  return json_response(json);
}

Json Finder::row_json(const Compared& row) const {
  auto json = comparison_json(row);
  json["advice"] = row.found ? row.found->advice : std::vector<std::string>{};
  if (row.found && row.found->monitor_id) json["monitor_id"] = *row.found->monitor_id;
  if (row.found && row.found->baud) json["baud"] = *row.found->baud;
  if (row.status == Compared::Status::added && !row.configured && !row.found->serial.empty()) {
    if (const auto twin = std::ranges::find(fleet_.displays, row.found->serial, &ConfiguredDisplay::serial);
        twin != fleet_.displays.end())
      json["same_serial_as"] = twin->id;
  }
  if (row.status == Compared::Status::missing) {
    const auto failure = link_failures_.find(row.configured->id);
    const auto why = failure == link_failures_.end()
                         ? explain_silence()
                         : explain_unreachable(row.configured->address, failure->second);
    json["advice"] = why.likely_causes;
    json["advice"].insert(json["advice"].begin(), why.finding);
  }
  return json;
}

Expected<driver::Settings, HttpResponse> Finder::read_free_display(Json keys) {
  const EntryName entry{EntryKind::displays, "new"};
  const auto refusal = [&](unsigned status, const std::string& words) {
    return tl::unexpected(response_to({Refusal::of(status, entry, status == 409 ? "" : "address", words)}));
  };
  if (keys.is_object()) keys["id"] = entry.id;
  driver::Settings display;
  try {
    auto reader = basis_->reader;
    reader.know_of(std::nullopt);
    display = read_page_display(*nodes_of_entry(entry, keys).value, reader, basis_->reach);
  } catch (const Mistake& mistake) {
    return tl::unexpected(response_to({Refusal::of({.entry = entry, .mistake = mistake})}));
  }
  const auto hosts = locate({display.address});
  if (const auto allowed = check_where_it_leads(display.address, hosts, *basis_->reach); !allowed)
    return refusal(403, allowed.error());
  const auto places = places_of(display.address, hosts);
  if (have_one_in_common(places, fleet_.in_use)) {
    const auto user = std::ranges::find_if(
        fleet_.displays, [&](const auto& each) { return have_one_in_common(places, each.places); });
    return refusal(409, fmt::format("{} is using this address, so it can't be tested. A second display on "
                                    "its line can still be added, with its monitor id",
                                    user == fleet_.displays.end() ? "a program on this machine"
                                                                  : "the display " + user->id));
  }
  if (is_host_name(display.address) && hosts.at(display.address.location).empty()) {
    const auto advice = protocol::advice_on_port_name(display.address);
    return refusal(422, advice.empty()
                            ? fmt::format("the host name {} could not be looked up", display.address.location)
                            : advice);
  }
  return display;
}

HttpResponse Finder::test(const Json& body) {
  const log::Capture unheard;
  const auto display = read_free_display(body);
  if (!display) return display.error();
  const auto survey = survey_display(*display);
  Json json{{"found", survey.has_value()}};
  json.update(survey ? row_json({Compared::Status::added, nullptr, &survey->front()})
                     : not_found_json(display->address, survey.error()));
  return json_response(json);
}

HttpResponse Finder::identify(const Json& body) {
  const log::Capture unheard;
  const auto display = read_free_display(body);
  if (!display) return display.error();
  const auto shown = show_info_box(*display);
  return shown ? json_response(Json::object()) : error_response(409, shown.error());
}

}  // namespace planar::app
