// `site.json`, which holds what the page has added. This is its outline: site_reader.hpp checks the entries.
#pragma once

#include <array>
#include <filesystem>

#include "protocol/support/json_input.hpp"

namespace planar::app {

enum class EntryKind : std::uint8_t { displays, groups, scenes, schedules };
inline constexpr std::array entry_kinds{EntryKind::displays, EntryKind::groups, EntryKind::scenes,
                                        EntryKind::schedules};
std::string_view name_of(EntryKind kind);
std::optional<EntryKind> entry_kind_named(std::string_view name);

struct EntryName {
  EntryKind kind = EntryKind::displays;
  std::string id{};

  std::string path() const;   // such as `displays/lobby`
  std::string words() const;  // such as `the display lobby`
  auto operator<=>(const EntryName&) const = default;
};

class SiteFile {
 public:
  struct Entry {
    std::string id;
    protocol::Json keys;  // a display's have its id too
  };

  // No text is no file, and so has no entries.
  static Expected<SiteFile> parse(std::string_view text);
  // With one entry on a line, for people who compare two versions.
  std::string text() const;

  const std::vector<Entry>& of(EntryKind kind) const { return entries_.at(static_cast<std::size_t>(kind)); }
  // Null where there is none.
  const protocol::Json* find(const EntryName& name) const;
  // One that is replaced keeps its place.
  void put(const EntryName& name, protocol::Json keys);
  void remove(const EntryName& name);

 private:
  std::vector<Entry>& list_of(EntryKind kind) { return entries_.at(static_cast<std::size_t>(kind)); }
  Expected<void> take(EntryKind kind, protocol::Json& section);

  std::array<std::vector<Entry>, entry_kinds.size()> entries_;
};

// What is known of the file.
struct SiteText {
  std::string text{};     // it parses. Empty where there is no file
  std::string failure{};  // why the file can't be read, in which case `text` is an earlier one or none

  bool operator==(const SiteText&) const = default;
};

inline constexpr std::string_view site_file_name = "site.json";

SiteText read_site_text(const std::filesystem::path& state_dir);
Expected<void> write_site_text(const std::filesystem::path& state_dir, const std::string& text);

}  // namespace planar::app
