#include "protocol/support/log.hpp"

#include "protocol/support/text.hpp"

namespace planar::log {
namespace {

struct Destination {
  Sink sink;
  Level threshold = Level::info;
};

Destination& destination() {
  static Destination instance;
  return instance;
}

thread_local Capture* capture = nullptr;

}  // namespace

Capture::Capture() : outer_(std::exchange(capture, this)) {}
Capture::~Capture() { capture = outer_; }

void set_sink(Sink sink, Level threshold) { destination() = {std::move(sink), threshold}; }

bool enabled(Level level) { return destination().sink && level >= destination().threshold; }

void write(Level level, std::string_view line) {
  if (capture && level != Level::trace) {
    capture->lines.push_back(text::printable(line));
  } else if (enabled(level)) {
    destination().sink(level, text::printable(line));
  }
}

}  // namespace planar::log
