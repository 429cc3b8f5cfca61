#include "app/probe/shared_line.hpp"

#include <map>

#include "protocol/profile/catalog.hpp"
#include "protocol/wire/pacer.hpp"

namespace planar::app {
namespace {

constexpr int last_monitor_id = 255;
// Installers number displays in a row, so this many ids after each are asked at a pace that any display
// follows.
constexpr int ids_asked_slowly = 3;

class RollCall {
 public:
  // The display that has answered shows how long the others may take.
  RollCall(RawLine& line, const FoundDisplay& first, Duration timeout) : line_(line), first_(first) {
    line_.wait(protocol::Pacer::widest);
    const auto began = Clock::now();
    read(first.baud_and_id.monitor_id, timeout);
    patience_ = std::min<Duration>(2 * (Clock::now() - began) + 100ms, timeout);
  }

  // A reply under another id may be a late one to an earlier read, so it takes a second.
  std::optional<FoundDisplay> ask(int id) {
    line_.wait(protocol::Pacer::widest);
    auto reply = read(id, patience_);
    if (reply && reply->monitor_id != id) {
      line_.wait(patience_ + protocol::Pacer::widest);
      reply = read(id, patience_);
    }
    if (!reply) return std::nullopt;
    auto found = first_;
    found.baud_and_id.monitor_id = static_cast<std::uint8_t>(id);
    found.on = reply->data[0] != 0;
    return found;
  }

  std::vector<FoundDisplay> call_all(const Progress& progress) {
    std::map<int, FoundDisplay> found{{first_.baud_and_id.monitor_id, first_}};
    int slow_until = ids_asked_slowly;
    for (int id = 0, first_unsure = 0; id <= last_monitor_id; ++id) {
      progress(static_cast<std::size_t>(id), last_monitor_id + 1);
      if (id > slow_until) {
        if (!read(id, id == last_monitor_id ? patience_ : sweep_step)) continue;
        // The reply may be to any of the last few, so go back and ask those slowly.
        line_.wait(patience_);
        slow_until = id;
        id = std::max(first_unsure, id - static_cast<int>(patience_ / sweep_step));
      }
      if (const auto display = found.contains(id) ? found.at(id) : ask(id)) {
        found.emplace(id, *display);
        slow_until = std::max(slow_until, id + ids_asked_slowly);
      }
      first_unsure = id + 1;
    }
    std::vector<FoundDisplay> displays;
    displays.reserve(found.size());
    for (auto& [id, display] : found) displays.push_back(std::move(display));
    return displays;
  }

 private:
  std::optional<protocol::Frame> read(int id, Duration timeout) {
    return line_.read(protocol::common_profile()->power(),
                      {first_.baud_and_id.baud, static_cast<std::uint8_t>(id)}, timeout);
  }

  RawLine& line_;
  const FoundDisplay& first_;
  Duration patience_{};
};

}  // namespace

bool answers_every_id(RawLine& line, const FoundDisplay& display, const driver::Settings& settings) {
  RollCall call(line, display, settings.timeout);
  // Two of three will do, since a reply can be lost.
  const int answers = (call.ask(173) ? 1 : 0) + (call.ask(199) ? 1 : 0);
  return answers == 2 || (answers == 1 && call.ask(227));
}

std::vector<FoundDisplay> displays_on_line(RawLine& line, const FoundDisplay& first,
                                           const driver::Settings& settings, const Progress& progress) {
  return RollCall(line, first, settings.timeout).call_all(progress);
}

}  // namespace planar::app
