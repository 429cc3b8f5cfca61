// A request as a front end hands it to the core: who it is from, when it came, and which displays it is for.
#pragma once

#include <set>

#include "driver/fleet/request_json.hpp"

namespace planar::driver {

struct Order {
  Source source = Source::cli;
  std::string by{};      // who the front end says that it is from, unless the request says so itself
  Time arrived = never;  // where that was before it is submitted
  std::string id{};      // of a display or a group
  std::vector<std::string> selection{};  // or else these displays, which are served as a group would be
  std::set<std::string> left_out{};      // members that another gateway answers for
  ParsedRequest parsed{};
  std::size_t bytes_of_reply_address = 0;  // what each result carries besides its JSON
  // Each display gets exactly one result. The exception is a group's order that comes while too much is
  // waiting: then the group itself gets one `busy`.
  std::function<void(std::string_view id, const Result&)> on_result{};
};

}  // namespace planar::driver
