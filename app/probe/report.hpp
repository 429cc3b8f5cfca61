// Reads every command of a profile once, and judges the assumptions of docs/assumptions.md by the replies.
// Serial numbers and addresses are masked, so that the report can be shared.
#pragma once

#include "app/probe/search.hpp"

namespace planar::app {

struct ProbeReport {
  struct Read {
    std::string command;
    std::string bytes;
    std::string value;
    std::string verdict;
  };
  struct Assumption {
    std::string claim;
    std::string verdict;  // held, failed or untested
    std::string detail;
  };

  std::vector<Read> reads;
  std::vector<Assumption> assumptions;
};

ProbeReport make_report(const driver::Settings& settings, const FoundDisplay& found_display,
                        const protocol::Profile& profile, const Progress& progress);

}  // namespace planar::app
