// The built program, running a configuration.
#pragma once

#include "tests/harness/cpp/stand_in.hpp"
#include "tests/harness/cpp/user.hpp"

namespace planar::testing {

// An entry of `displays`.
Json entry(const std::string& id, const StandIn& display, const Json& more = Json::object());

class Gateway {
 public:
  // `more` is merged into the configuration, which otherwise polls quickly.
  Gateway(const std::string& url, const std::vector<Json>& displays, const Json& more = Json::object());
  // One that is still running must stop cleanly.
  ~Gateway();

  Process& process() { return process_; }
  const std::string& file() const { return file_; }

  // Each sends SIGHUP, and returns whether the gateway took the new file.
  bool reload(const Json& more);
  bool reload_text(std::string_view text);

 private:
  Scratch files_;
  Json config_;
  std::string file_;
  Process process_;
};

}  // namespace planar::testing
