// Runs many blocking pieces of work on a few threads.
#pragma once

#include "app/probe/search.hpp"

namespace planar::app {

// Calls `work` with each number below `count`. An exception from it is passed on, once every thread has
// ended.
void side_by_side(std::size_t count, std::size_t most_at_once, const std::function<void(std::size_t)>& work,
                  const Progress& progress);

}  // namespace planar::app
