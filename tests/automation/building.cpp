#include "tests/automation/building.hpp"

#include "app/files/yaml_document.hpp"
#include "driver/fleet/audit.hpp"
#include "driver/state/calendar.hpp"
#include "protocol/profile/intent.hpp"
#include "protocol/support/json_input.hpp"
#include "protocol/support/text.hpp"

namespace planar::testing {

Site& Building::install(const std::string& id, std::string_view model, simulator::PanelOptions options) {
  options.number = static_cast<int>(gateway->rig.sites.size()) + 1;
  return gateway->rig.install(model, std::move(options), id + ":23");
}

void Building::swap(const std::string& id, std::string_view model, simulator::PanelOptions options) {
  site(id).plugged_in = false;
  run_for(10s);
  site(id).panel() = make_panel(model, gateway->rig.now, std::move(options));
  site(id).plugged_in = true;
  run_for(20s);
}

void Building::make_gateway(std::map<std::string, Site> sites) {
  using namespace std::chrono;
  const auto now = gateway ? std::optional{gateway->rig.now} : std::nullopt;
  const WallTime start = gateway ? gateway->rig.wall_time_at_start : sys_days{2027y / January / 4} + 6h;
  store_soon_.reset();
  gateway.emplace();
  gateway->rig.sites = std::move(sites);
  gateway->rig.now = now.value_or(gateway->rig.now);
  gateway->rig.wall_time_at_start = start;
  store_soon_ = std::make_unique<Timer>(gateway->timers, [this] { store(); });
}

void Building::configure(const std::string& yaml) {
  yaml_ = yaml;
  auto config = app::read_config(*app::parse_yaml("web: {listen: '127.0.0.1:1'}\n" + yaml, "site.yaml"), "/");
  auto& automation = gateway->core.automation();
  const bool has_store = !std::exchange(is_running_, true) && disk != Disk::none;
  if (has_store) automation.await_recall([this](Duration delay) { store_soon_->set_within(delay); });
  gateway->core.configure(std::move(config.displays), config.groups, config.agenda);
  for (const auto& [id, identity] : std::exchange(identities_, {})) {
    if (has_store && gateway->rig.fleet.find(id)) gateway->rig.fleet.recall(id, identity);
  }
  if (has_store) let_disk(disk);
  run_for(10s);
}

void Building::crash() {
  is_running_ = false;
  for (const auto* display : gateway->rig.fleet.displays()) identities_[display->id()] = display->identity();
  make_gateway(gateway->rig.sites);
}

void Building::let_disk(Disk state) {
  auto& automation = gateway->core.automation();
  disk = state;
  if (disk == Disk::working && !automation.has_recalled()) automation.recall(stored);
  if (disk != Disk::hanging) automation.set_store_works(disk == Disk::working);
  store();
}

void Building::store() {
  if (disk != Disk::working) return;
  const auto [texts, revisions] = gateway->core.automation().take_changes();
  for (const auto& [id, text] : texts) {
    stored.erase(id);
    if (!text.empty()) stored[id] = text;
  }
  gateway->core.automation().note_stored(revisions);
}

void Building::run_until(std::string_view time_of_day) {
  const WallTime then =
      std::chrono::floor<std::chrono::days>(wall_time()) + driver::parse_time_of_day(time_of_day).value();
  run_for(then - wall_time() + (then > wall_time() ? 0h : 24h));
}

std::string Building::ask(std::string_view verb, std::string_view json, const std::string& id) {
  const auto results = std::make_shared<std::vector<std::string>>();
  gateway->core.submit({.source = driver::Source::mqtt,
                        .id = id,
                        .parsed = driver::parse_request(std::array{verb}, json),
                        .on_result = [results](std::string_view, const driver::Result& result) {
                          auto& words = results->emplace_back(summary(result));
                          for (const auto& code : result.skipped) words += " skipped:" + code;
                          for (const auto& code : result.pending) words += " pending:" + code;
                        }});
  const auto& groups = gateway->rig.fleet.groups();
  const auto expected = groups.contains(id) ? groups.at(id).size() : 1;
  for (const auto end = gateway->rig.now + 2min; results->size() < expected && gateway->rig.now < end;)
    run_for(10ms);
  std::ranges::sort(*results);
  return text::join(*results, "; ");
}

std::string Building::shows(std::string_view codes, const std::string& id) {
  const auto& panel = site(id).panel();
  std::vector<std::string> values;
  for (const auto code : text::split(codes, ' ')) {
    const auto value =
        decode_value(*panel.profile().find(code), protocol::Bytes{panel.get(code, gateway->rig.now)});
    values.push_back(fmt::format("{}={}", code, protocol::text_of(value)));
  }
  return text::join(values, " ");
}

void Building::change(std::string_view code, std::string_view value, const std::string& id) {
  auto& panel = site(id).panel();
  panel.set(code, std::get<protocol::Bytes>(parse_intent(*panel.profile().find(code), value).value()).front(),
            gateway->rig.now);
}

std::vector<std::string> Building::writes(const std::string& id) {
  auto all = site(id).writes();
  site(id).forget();
  return all;
}

std::vector<std::string> Building::audit(const std::string& id) const {
  std::vector<std::string> rows;
  for (const auto& text : driver::audit(gateway->rig.fleet, *gateway->rig.fleet.find(id))) {
    const auto row = protocol::Json::parse(text);
    const auto cell = [&](const char* key) { return protocol::scalar_text(row.at(key)); };
    rows.push_back(
        fmt::format("{} {}>{} {}", cell("command"), cell("actual"), cell("wanted"), cell("source")));
  }
  return rows;
}

void OneSign::start(std::string_view keys, std::string_view times, std::string_view more) {
  auto yaml =
      fmt::format("displays: [{{id: tv, address: tv, timezone: UTC, poll: 20s, full_poll: 1h{}}}]\nscenes:{}",
                  keys, scenes);
  if (!times.empty()) yaml += fmt::format("schedules:\n  hours: {{for: tv, times: {}{}}}\n", times, more);
  configure(yaml);
}

}  // namespace planar::testing
