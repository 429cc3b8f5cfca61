#include "app/config/display_keys.hpp"

#include <algorithm>
#include <mutex>

#include "app/config/command_choices.hpp"
#include "app/config/display_rules.hpp"
#include "app/files/text_file.hpp"
#include "driver/state/time_zone.hpp"
#include "mqtt/api/topics.hpp"
#include "protocol/profile/catalog.hpp"
#include "protocol/profile/profile_loader.hpp"
#include "protocol/support/log.hpp"
#include "protocol/support/text.hpp"

namespace planar::app {
namespace {

using driver::Settings;

constexpr std::size_t most_profiles = 256;

// A spreadsheet may show a baud rate as 19,200 or 19.200 or 19 200,00. The first mark is tried as a decimal
// point and as a thousands separator, and at most one of the two gives a valid rate.
int read_baud(const Node& node) {
  const auto rate_in = [](const std::string& digits) {
    const auto number = parse_whole_number(digits).value_or(0);
    return std::ranges::count(protocol::baud_rates, number) > 0 ? number : 0;
  };
  auto digits = node.text("baud");
  std::ranges::replace(digits, ',', '.');
  if (const auto baud = rate_in(digits); baud != 0) return baud;
  const auto mark_at = std::min(digits.find_first_not_of("0123456789"), digits.size());
  for (const std::string_view mark : {".", "'", "\u2019", " ", "\u00A0", "\u202F"}) {
    if (digits.compare(mark_at, mark.size(), mark) != 0) continue;
    if (const auto baud = rate_in(std::string(digits).erase(mark_at, mark.size())); baud != 0) return baud;
  }
  node.refuse(fmt::format("baud must be 9600, 19200, 38400 or 115200, not {}", text::quoted(node.scalar)));
}

void read_groups(const Node& node, Settings& settings) {
  if (node.items.size() > 100) node.refuse("a display can be in 100 groups at most");
  for (const auto* item : node.one_or_many()) {
    const auto& group = read_id(*item, "a group's id");
    if (std::ranges::count(settings.groups, group) == 0) settings.groups.push_back(group);
  }
}

// A scan's inventory marks a serial number as text with an apostrophe, which a spreadsheet may keep.
void read_expected_serial(const Node& node, Settings& settings) {
  const std::string_view serial = text::trim(node.text("expected_serial"));
  settings.expected_serial = serial.substr(serial.starts_with('\'') ? 1 : 0);
}

using ReadKey = void (*)(const Node&, Settings&);

// The keys that need no other key to be understood.
const std::map<std::string, ReadKey> plain_keys{
    {"name", [](const Node& node, Settings& settings) { settings.name = node.label("name"); }},
    {"area", [](const Node& node, Settings& settings) { settings.area = node.label("area"); }},
    {"groups", read_groups},
    {"expected_serial", read_expected_serial},
    {"baud", [](const Node& node, Settings& settings) { settings.baud = read_baud(node); }},
    {"monitor_id",
     [](const Node& node, Settings& settings) {
       settings.monitor_id = static_cast<std::uint8_t>(node.number("monitor_id", 0, 255));
     }},
    {"trailing_cr",
     [](const Node& node, Settings& settings) { settings.trailing_cr = node.boolean("trailing_cr"); }},
    {"allow_guarded",
     [](const Node& node, Settings& settings) { settings.allow_guarded = node.boolean("allow_guarded"); }},
    {"sync_clock",
     [](const Node& node, Settings& settings) { settings.sync_clock = node.boolean("sync_clock"); }},
    {"timezone", [](const Node& node, Settings& settings) { settings.timezone = read_time_zone(node); }},
    {"poll", [](const Node& node, Settings& settings) { settings.poll = node.duration("poll", 10ms, 168h); }},
    {"full_poll", [](const Node& node,
                     Settings& settings) { settings.full_poll = node.duration("full_poll", 10ms, 168h); }},
    {"timeout",
     [](const Node& node, Settings& settings) { settings.timeout = node.duration("timeout", 10ms, 1min); }},
    {"gap", [](const Node& node, Settings& settings) { settings.gap = node.duration("gap", 0ms, 10s); }},
};

}  // namespace

const std::vector<std::string>& display_key_names() {
  static const auto names = [] {
    std::vector<std::string> all{"id",          "address", "port",     "model",    "profile",
                                 "input_names", "hold",    "entities", "baseline", "states"};
    for (const auto& entry : plain_keys) all.push_back(entry.first);
    return all;
  }();
  return names;
}

const std::string& read_id(const Node& node, std::string_view what) {
  const auto& id = node.text(what);
  if (!mqtt::is_valid_id(id))
    node.refuse(fmt::format("{} must be 1 to 64 of A-Z a-z 0-9 _ -, not {}", what, text::quoted(id)));
  return id;
}

std::uint16_t read_port(const Node& node) {
  return static_cast<std::uint16_t>(node.number("port", 1, 65535));
}

const std::string& read_time_zone(const Node& node) {
  const auto& zone = node.text("timezone");
  // A zone's name is used as a file's path, so refuse any that could lead outside the time zone database.
  if (zone.starts_with('/') || zone.find_first_of(".:") != std::string::npos || !driver::is_time_zone(zone)) {
    node.refuse(fmt::format("{} is not a time zone such as Europe/Oslo", text::quoted(zone)));
  }
  return zone;
}

protocol::ProfilePtr load_profile_file(const std::filesystem::path& path, const std::string& model) {
  static std::map<std::pair<std::string, std::string>, std::weak_ptr<const protocol::Profile>> loaded;
  static std::mutex mutex;
  const std::scoped_lock lock(mutex);
  std::erase_if(loaded, [](const auto& entry) { return entry.second.expired(); });
  const auto json = or_refuse(read_text_file(path));
  auto& slot = loaded[{json, model}];
  auto profile = slot.lock();
  if (!profile) slot = profile = or_refuse(protocol::load_profile(json, model), path.string());
  return profile;
}

DisplayReader::DisplayReader(std::filesystem::path folder, const Node* defaults, SceneIds scenes)
    : folder_(std::move(folder)), defaults_(defaults), scenes_(std::move(scenes)) {
  if (!defaults_) return;
  defaults_->expect_keys("defaults", display_key_names());
  for (const auto* key : {"id", "expected_serial"}) {
    if (const auto* node = defaults_->find(key))
      node->refuse(fmt::format("each display has its own {}, so it can't be a default", key));
  }
  // A bad default is an error even where every display overrides it.
  if (const auto* port = defaults_->find("port")) read_port(*port);
  if (const auto* baseline = defaults_->find("baseline")) read_baseline(*baseline);
  if (const auto* states = defaults_->find("states"))
    default_states_ = read_unchecked_choice(*states, "states");
  Settings unused;
  for (const auto& [key, read_key] : plain_keys) {
    if (const auto* node = defaults_->find(key)) read_key(*node, unused);
  }
}

// A mistake in it is left for the display that uses it, since every display may have its own.
void DisplayReader::load_default_profile() {
  if (!defaults_) return;
  try {
    Settings unused;
    read_profile(*defaults_, unused);
  } catch (const Mistake&) {
    std::erase_if(profiles_, [](const auto& entry) { return !entry.second; });
  }
}

Settings DisplayReader::read(const Node& display) {
  display.expect_keys("a display", display_key_names());
  const auto* id = display.find("id");
  if (!id) display.refuse("a display needs an id");
  Settings settings{.id = read_id(*id, "an id")};
  read_address(display, settings);

  for (const auto& [key, read_key] : plain_keys) {
    if (const auto* node = find(display, key)) read_key(*node, settings);
  }
  if (settings.name.empty()) settings.name = settings.id;
  read_profile(display, settings);
  if (settings.is_pinned() && settings.profile && !settings.profile->find(protocol::Role::serial_number))
    display.find("expected_serial")
        ->refuse("expected_serial needs a profile that has a command for the serial number");
  if (const auto* names = find(display, "input_names"))
    read_input_names(*names, !display.find("input_names"), settings);
  if (const auto* hold = find(display, "hold")) read_hold(*hold, settings);
  if (const auto* baseline = find(display, "baseline")) settings.baseline = read_baseline(*baseline);
  if (const auto* states = display.find("states")) {
    settings.states = read_command_choice(*states, "states", {settings.profile});
  } else {
    settings.states = default_states_;
  }
  return settings;
}

void DisplayReader::check_default_states() {
  const auto* states = defaults_ ? defaults_->find("states") : nullptr;
  if (!states) return;
  load_default_profile();
  std::vector<protocol::ProfilePtr> profiles;
  profiles.reserve(profiles_.size());
  for (const auto& [key, profile] : profiles_) profiles.push_back(profile);
  read_command_choice(*states, "states", profiles);
}

const Node* DisplayReader::find(const Node& display, std::string_view key) const {
  const auto* own = display.find(key);
  return own || !defaults_ ? own : defaults_->find(key);
}

void DisplayReader::read_address(const Node& display, Settings& settings) const {
  const auto* node = find(display, "address");
  if (!node) display.refuse(fmt::format("the display {} needs an address", settings.id));
  const auto* port_node = find(display, "port");
  const auto port = port_node ? read_port(*port_node) : protocol::display_port;
  auto& address = settings.address;
  address = node->value_or_refuse(protocol::parse_display_address(node->text("address"), port));
  // A port in the defaults is only for the addresses that have none.
  if (display.find("port") && address.port != port) {
    port_node->refuse(
        address.is_serial()
            ? fmt::format("port is for a network address, and {} is a serial device", address.text())
            : fmt::format("port is {}, but the address {} has another", port, address.text()));
  }
  if (address.is_serial()) address.location = (folder_ / address.location).lexically_normal();
  if (const auto advice = protocol::advice_on_port_name(address); !advice.empty())
    log::warning("{}: {}", node->where(), advice);
}

std::vector<std::string> DisplayReader::read_baseline(const Node& node) const {
  if (node.items.size() > most_scenes)
    node.refuse(fmt::format("a baseline has {} scenes at most", most_scenes));
  std::vector<std::string> ids;
  for (const auto* item : node.one_or_many())
    ids.push_back(scenes_ ? read_scene_id(*item, *scenes_) : item->text("a scene's id"));
  return ids;
}

void DisplayReader::read_profile(const Node& display, Settings& settings) {
  // The two keys go together: a display that gives either one takes neither from the defaults.
  const auto& giver = display.find("model") || display.find("profile") || !defaults_ ? display : *defaults_;
  const auto* model = giver.find("model");
  if (model) settings.model = model->text("model");
  if (const auto* file = giver.find("profile")) {
    settings.profile_file = (folder_ / file->text("profile")).lexically_normal();
    auto& profile = profiles_[{settings.profile_file, settings.model}];
    if (profiles_.size() > most_profiles)
      file->refuse(fmt::format("a gateway takes {} pairs of profile and model at most", most_profiles));
    try {
      if (!profile) profile = load_profile_file(settings.profile_file, settings.model);
    } catch (const UsageError& error) {
      file->refuse(error.what());
    }
    settings.profile = profile;
  } else if (model) {
    const auto* known = protocol::find_model(settings.model);
    if (!known)
      model->refuse(fmt::format("{} is not a known model; these are: {}", text::quoted(settings.model),
                                text::join(protocol::model_names())));
    settings.model = known->name;
    settings.profile = known->profile;
  }
}

}  // namespace planar::app
