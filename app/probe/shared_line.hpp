// Finds the other displays on a line where one has answered.
#pragma once

#include "app/probe/search.hpp"

namespace planar::app {

// Whether it also answers to ids that it is unlikely to have, and so must be alone on its line.
bool answers_every_id(RawLine& line, const FoundDisplay& display, const driver::Settings& settings);

// With `first`, in the order of their monitor ids.
std::vector<FoundDisplay> displays_on_line(RawLine& line, const FoundDisplay& first,
                                           const driver::Settings& settings, const Progress& progress);

}  // namespace planar::app
