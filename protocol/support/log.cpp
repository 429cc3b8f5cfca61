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

}  // namespace

void set_sink(Sink sink, Level threshold) { destination() = {std::move(sink), threshold}; }

bool enabled(Level level) { return destination().sink && level >= destination().threshold; }

void write(Level level, std::string_view line) {
  if (enabled(level)) destination().sink(level, text::printable(line));
}

}  // namespace planar::log
