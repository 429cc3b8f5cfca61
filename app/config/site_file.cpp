#include "app/config/site_file.hpp"

#include <set>

#include "app/files/node.hpp"
#include "app/files/text_file.hpp"
#include "app/files/whole_write.hpp"
#include "protocol/support/text.hpp"

namespace planar::app {
namespace {

constexpr int site_format = 1;
constexpr protocol::JsonLimits limits_of_site_file{.most_keys = 2500, .most_values = most_nodes};

}  // namespace

std::string_view name_of(EntryKind kind) {
  constexpr auto names = std::to_array<std::string_view>({"displays", "groups", "scenes", "schedules"});
  return names.at(static_cast<std::size_t>(kind));
}

std::optional<EntryKind> entry_kind_named(std::string_view name) {
  for (const auto kind : entry_kinds) {
    if (name_of(kind) == name) return kind;
  }
  return std::nullopt;
}

std::string EntryName::path() const { return fmt::format("{}/{}", name_of(kind), text::printable(id)); }

std::string EntryName::words() const {
  const auto plural = name_of(kind);
  return fmt::format("the {} {}", plural.substr(0, plural.size() - 1), text::printable(id));
}

Expected<SiteFile> SiteFile::parse(std::string_view text) {
  SiteFile file;
  if (text.empty()) return file;
  auto json = protocol::parse_json(text, limits_of_site_file);
  if (!json) return tl::unexpected(json.error());
  const auto format = json->is_object() ? json->value("format", protocol::Json{}) : nullptr;
  if (format.is_number_integer() && format > site_format)
    return fail("it has the format {}, which only a newer planar2mqtt reads", format.dump());
  if (format != site_format) return fail(R"(it must be an object with "format": {})", site_format);
  json->erase("format");
  for (auto& [key, section] : json->get_ref<protocol::Json::object_t&>()) {
    const auto kind = entry_kind_named(key);
    if (!kind) return fail("it has the unknown key {}", text::quoted(key));
    if (auto taken = file.take(*kind, section); !taken) return tl::unexpected(taken.error());
  }
  return file;
}

Expected<void> SiteFile::take(EntryKind kind, protocol::Json& section) {
  auto& list = list_of(kind);
  if (kind != EntryKind::displays) {
    if (!section.is_object())
      return fail("{} must be an object, with each entry under its id", name_of(kind));
    for (auto& [id, keys] : section.get_ref<protocol::Json::object_t&>())
      list.push_back({id, std::move(keys)});
    return {};
  }
  if (!section.is_array()) return fail("displays must be a list");
  std::set<std::string> ids;
  for (auto& keys : section) {
    if (!keys.contains("id") || !keys["id"].is_primitive())
      return fail("the display number {} has no id", list.size() + 1);
    auto id = protocol::scalar_text(keys["id"]);
    if (!ids.insert(id).second) return fail("two displays have the id {}", text::quoted(id));
    list.push_back({std::move(id), std::move(keys)});
  }
  return {};
}

std::string SiteFile::text() const {
  auto text = fmt::format("{{\n  \"format\": {}", site_format);
  for (const auto kind : entry_kinds) {
    const bool is_list = kind == EntryKind::displays;
    text += fmt::format(",\n  \"{}\": {}", name_of(kind), is_list ? '[' : '{');
    const char* separator = "\n    ";
    for (const auto& [id, keys] : of(kind)) {
      text += std::exchange(separator, ",\n    ");
      text += (is_list ? "" : protocol::to_text(id) + ": ") + protocol::to_text(keys);
    }
    text.append(of(kind).empty() ? "" : "\n  ").append(is_list ? "]" : "}");
  }
  return text + "\n}\n";
}

const protocol::Json* SiteFile::find(const EntryName& name) const {
  const auto found = std::ranges::find(of(name.kind), name.id, &Entry::id);
  return found == of(name.kind).end() ? nullptr : &found->keys;
}

void SiteFile::put(const EntryName& name, protocol::Json keys) {
  auto& list = list_of(name.kind);
  if (const auto found = std::ranges::find(list, name.id, &Entry::id); found != list.end()) {
    found->keys = std::move(keys);
  } else {
    list.push_back({name.id, std::move(keys)});
  }
}

void SiteFile::remove(const EntryName& name) {
  std::erase_if(list_of(name.kind), [&](const Entry& entry) { return entry.id == name.id; });
}

SiteText read_site_text(const std::filesystem::path& state_dir) {
  const auto file = state_dir / site_file_name;
  std::error_code ignored;
  if (state_dir.empty() ||
      std::filesystem::symlink_status(file, ignored).type() == std::filesystem::file_type::not_found)
    return {};
  const auto text = read_text_file(file);
  if (!text) return {.failure = text.error()};
  if (text->empty()) return {.failure = file.string() + ": it is empty"};
  const auto parsed = SiteFile::parse(*text);
  return parsed ? SiteText{*text} : SiteText{.failure = file.string() + ": " + parsed.error()};
}

// What the next start could not read is never written.
Expected<void> write_site_text(const std::filesystem::path& state_dir, const std::string& text) {
  if (text.size() > largest_file) return fail("{} would be over the limit of 16 MiB", site_file_name);
  if (const auto parsed = SiteFile::parse(text); !parsed)
    return fail("{} would be {}", site_file_name, parsed.error());
  const auto file = state_dir / site_file_name;
  return replace_file(file, text, file.string() + ".previous");
}

}  // namespace planar::app
