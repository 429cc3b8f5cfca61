#include "app/config/site_reader.hpp"

#include "app/config/group_list.hpp"
#include "app/config/page_displays.hpp"
#include "app/config/schedule_list.hpp"
#include "driver/state/time_zone.hpp"
#include "protocol/support/log.hpp"
#include "protocol/support/text.hpp"

namespace planar::app {
namespace {

const std::vector<Node::Entry>& entries_under(const Node& root, EntryKind kind) {
  constexpr static auto forms = std::to_array<std::string_view>(
      {"", "each group's id to its keys, such as `wall: {name: Video wall}`",
       "each scene's id to its values, such as `night: {power: OFF}`",
       "each schedule's id to its keys, such as `hours: {for: ..., times: ...}`"});
  static const std::vector<Node::Entry> none;
  const auto* node = root.find(name_of(kind));
  if (node && node->shape != Node::Shape::map)
    node->refuse(
        fmt::format("{} must be a map from {}", name_of(kind), forms.at(static_cast<std::size_t>(kind))));
  return node ? node->entries : none;
}

// Those that are disabled count too, since a display is of use without its baseline.
std::vector<std::string> declared_scenes(const Node& root, const SiteFile& page) {
  std::vector<std::string> ids;
  for (const auto& entry : entries_under(root, EntryKind::scenes)) ids.push_back(entry.key->scalar);
  for (const auto& entry : page.of(EntryKind::scenes)) ids.push_back(entry.id);
  return ids;
}

void warn_of_doubtful_time_zone(const std::vector<driver::Settings>& displays) {
  const auto follows_host = [](const driver::Settings& display) {
    return display.sync_clock && display.timezone.empty();
  };
  if (std::ranges::none_of(displays, follows_host)) return;
  if (const auto now = driver::local_time({}, std::chrono::system_clock::now()); !now) {
    log::warning("sync_clock writes nothing for now, since {}", now.error());
  } else if (driver::host_zone_is_utc_by_default()) {
    log::warning(
        "sync_clock sets displays to UTC, which is this host's time zone; for another, or to end this "
        "warning, set `timezone` or TZ");
  }
}

class SiteReader {
 public:
  SiteReader(const SiteBasis& basis, const SiteFile& page)
      : basis_(basis), page_(page), site_{basis.list.displays, basis.list.entities} {}

  std::vector<driver::Settings> read_displays_alone() && {
    read_page_displays({});
    return std::move(site_.displays);
  }

  SiteEntries read(const std::set<EntryName>& newcomers) && {
    read_page_displays(newcomers);
    warn_of_doubtful_time_zone(site_.displays);
    std::set<std::string> ids;
    for (const auto& display : site_.displays) ids.insert(display.groups.begin(), display.groups.end());
    if (basis_.list.empty_inventory.empty()) read_groups(ids);
    for (const auto& display : site_.displays) ids.insert(display.id);
    read_scenes();
    check_baselines();
    read_schedules(ids);
    site_.agenda = std::make_shared<const driver::Agenda>(std::move(agenda_));
    return std::move(site_);
  }

 private:
  using ReadEntry = std::function<void(const Node::Entry&, bool is_the_pages)>;

  void attempt(const EntryName& name, bool is_the_pages, const std::function<void()>& read) {
    try {
      read();
    } catch (const Mistake& mistake) {
      if (!is_the_pages && mistake.cause != Mistake::Cause::dangling) throw;
      site_.faults.push_back({name, is_the_pages, mistake});
    }
  }

  void read_each(EntryKind kind, const ReadEntry& read) {
    for (const auto& entry : entries_under(basis_.root, kind))
      attempt({kind, entry.key->scalar}, /*is_the_pages=*/false,
              [&] { read(entry, /*is_the_pages=*/false); });
    for (const auto& entry : page_.of(kind)) {
      const EntryName name{kind, entry.id};
      attempt(name, /*is_the_pages=*/true, [&] {
        const auto nodes = nodes_of_entry(name, entry.keys);
        if (basis_.has(name))
          nodes.key->refuse(fmt::format("the configuration's file has the id {} too, and that wins", name.id),
                            Mistake::Cause::locked);
        read(nodes, /*is_the_pages=*/true);
      });
    }
  }

  void read_page_displays(const std::set<EntryName>& newcomers) {
    const auto& entries = page_.of(EntryKind::displays);
    if (entries.empty()) return;
    PageDisplays displays(basis_, declared_scenes(basis_.root, page_));
    std::vector<const driver::Settings*> taken(entries.size());
    for (const bool are_new : {false, true}) {
      for (std::size_t i = 0; i < entries.size(); ++i) {
        const EntryName name{EntryKind::displays, entries[i].id};
        if (newcomers.contains(name) != are_new) continue;
        attempt(name, /*is_the_pages=*/true, [&] {
          taken[i] = &displays.add(nodes_of_entry(name, entries[i].keys).value, site_.entities);
        });
      }
    }
    for (const auto* display : taken) {
      if (display) site_.displays.push_back(*display);
    }
  }

  void read_groups(const std::set<std::string>& with_members) {
    read_each(EntryKind::groups, [&](const Node::Entry& entry, bool) {
      if (site_.groups.size() == most_listed_groups)
        entry.key->refuse("a gateway takes 2,000 listed groups at most");
      site_.groups.push_back(read_listed_group(entry, with_members));
    });
  }

  // The configuration's go by its own displays, so that no edit can make them wrong.
  void read_scenes() {
    std::array<std::optional<SceneReader>, 2> readers;
    read_each(EntryKind::scenes, [&](const Node::Entry& entry, bool is_the_pages) {
      auto& reader = readers.at(is_the_pages ? 1 : 0);
      if (!reader) reader.emplace(is_the_pages ? site_.displays : basis_.list.displays);
      auto scene = reader->read(entry, agenda_.scenes);
      scene.is_the_pages = is_the_pages;
      agenda_.scenes.push_back(std::make_shared<const driver::Scene>(std::move(scene)));
    });
  }

  // For the configuration's entries, which are of use without it.
  void check_reference(const EntryName& name, const std::function<void()>& check) {
    try {
      check();
    } catch (const Mistake& mistake) {
      site_.faults.push_back({.entry = name, .is_the_pages = false, .mistake = mistake, .is_in_force = true});
    }
  }

  // The configuration's displays were read earlier, when the page may have had other scenes.
  void check_baselines() {
    const auto declared = declared_scenes(basis_.root, page_);
    const auto* defaults = basis_.root.find("defaults");
    std::set<std::string> named;
    if (const auto* usual = defaults ? defaults->find("baseline") : nullptr) {
      for (const auto* id : usual->one_or_many()) named.insert(id->scalar);
    }
    for (const auto& display : basis_.list.displays)
      named.insert(display.baseline.begin(), display.baseline.end());
    for (const auto& id : named) {
      const Node node{.shape = Node::Shape::scalar, .scalar = id, .source = basis_.root.source};
      check_reference({EntryKind::scenes, id}, [&] { read_scene_id(node, declared); });
    }
  }

  // Beside an inventory that is half saved, a schedule may be for any id.
  void read_schedules(const std::set<std::string>& ids) {
    read_each(EntryKind::schedules, [&](const Node::Entry& entry, bool is_the_pages) {
      auto schedule = read_schedule(entry, agenda_);
      for (const auto* target : targets_of_schedule(*entry.value)) {
        if (!basis_.list.empty_inventory.empty()) break;
        if (is_the_pages) check_target(*target, ids);
        check_reference({EntryKind::schedules, schedule.id}, [&] { check_target(*target, ids); });
      }
      agenda_.schedules.push_back(std::move(schedule));
    });
    warn_of_schedules_in_utc(agenda_.schedules, site_.displays);
  }

  const SiteBasis& basis_;
  const SiteFile& page_;
  SiteEntries site_;
  driver::Agenda agenda_;
};

}  // namespace

SiteBasis SiteBasis::read(const Node& root, const std::filesystem::path& folder, const SiteFile* page) {
  SiteBasis basis{root, DisplayReader(folder, root.find("defaults"),
                                      page ? SceneIds{declared_scenes(root, *page)} : std::nullopt)};
  basis.list = read_displays(root, basis.reader, folder);
  basis.reader.load_default_profile();
  std::erase_if(basis.root.entries, [](const Node::Entry& entry) { return entry.key->scalar == "displays"; });
  return basis;
}

bool SiteBasis::has(const EntryName& name) const {
  const auto id = text::lower(name.id);
  if (name.kind == EntryKind::displays)
    return std::ranges::any_of(list.displays, [&](const auto& each) {
      return each.id.size() == id.size() && text::lower(each.id) == id;
    });
  return std::ranges::any_of(entries_under(root, name.kind),
                             [&](const Node::Entry& entry) { return text::lower(entry.key->scalar) == id; });
}

std::string SiteFault::field() const {
  const auto before = source_of_entry(entry) + '/';
  return mistake.where.starts_with(before) ? mistake.where.substr(before.size()) : "";
}

std::string SiteFault::description() const {
  if (is_the_pages) return fmt::format("{} from the page is disabled: {}", entry.words(), mistake.problem);
  if (is_in_force) return fmt::format("the configuration refers to what is not there: {}", mistake.what());
  return fmt::format("{} is disabled: {}", entry.words(), mistake.what());
}

const SiteFault* fault_that_stops_a_start(const SiteEntries& site, const SiteBasis& basis,
                                          const SiteFile& page) {
  std::set<std::string> disabled;
  for (const auto& fault : site.faults) {
    if (!fault.is_the_pages || basis.has(fault.entry)) continue;
    disabled.insert(fault.entry.id);
    if (fault.entry.kind != EntryKind::displays) continue;
    for (const auto& group : page.find(fault.entry)->value("groups", protocol::Json{}))
      disabled.insert(protocol::scalar_text(group));
    const auto* defaults = basis.root.find("defaults");
    const auto* usual = defaults ? defaults->find("groups") : nullptr;
    for (const auto* group : usual ? usual->one_or_many() : std::vector<const Node*>{})
      disabled.insert(group->scalar);
  }
  const auto found = std::ranges::find_if(site.faults, [&](const SiteFault& fault) {
    const bool awaits_displays =
        fault.is_in_force && fault.entry.kind == EntryKind::schedules && basis.list.displays.empty();
    return !fault.is_the_pages && !awaits_displays && !disabled.contains(fault.mistake.subject);
  });
  return found == site.faults.end() ? nullptr : &*found;
}

SiteEntries read_site(const SiteBasis& basis, const SiteFile& page, const std::set<EntryName>& newcomers) {
  return SiteReader(basis, page).read(newcomers);
}

std::vector<driver::Settings> read_site_displays(const SiteBasis& basis, const SiteFile& page) {
  return SiteReader(basis, page).read_displays_alone();
}

}  // namespace planar::app
