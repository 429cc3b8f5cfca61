// Which displays have changed, in the order of their last changes. Each display is listed once, however often
// it changes, so a reader that falls behind costs no memory: it only has a number to say how far it has got.
#pragma once

#include <cstdint>
#include <map>
#include <unordered_map>
#include <vector>

namespace planar::driver {
class DisplayState;
}

namespace planar::app {

class ChangeLog {
 public:
  using Number = std::uint64_t;
  struct CommandChange {
    std::size_t index;  // in the display's profile
    Number number;
  };
  struct Entry {
    const driver::DisplayState* display = nullptr;
    std::vector<CommandChange> commands{};
  };

  Number latest() const { return latest_; }
  // By the number of each display's last change.
  const std::map<Number, Entry>& entries() const { return entries_; }

  Entry& note(const driver::DisplayState& display) {
    const auto [known, is_new] = numbers_.try_emplace(&display);
    auto entry = is_new ? Entry{&display} : std::move(entries_.extract(known->second).mapped());
    known->second = ++latest_;
    return entries_.emplace_hint(entries_.end(), latest_, std::move(entry))->second;
  }

  // Every reader has seen the changes up to `seen_by_all`, so those are forgotten.
  void note(const driver::DisplayState& display, std::size_t command, Number seen_by_all) {
    auto& commands = note(display).commands;
    std::erase_if(commands, [&](const CommandChange& change) {
      return change.index == command || change.number <= seen_by_all;
    });
    commands.push_back({command, latest_});
  }

  void clear() {
    entries_.clear();
    numbers_ = {};
  }

 private:
  std::map<Number, Entry> entries_;
  std::unordered_map<const driver::DisplayState*, Number> numbers_;
  Number latest_ = 0;
};

}  // namespace planar::app
