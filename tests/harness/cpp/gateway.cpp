#include "tests/harness/cpp/gateway.hpp"

#include <csignal>

#include "tests/harness/cpp/waiting.hpp"

namespace planar::testing {
namespace {

Json merged(Json base, const Json& more) {
  base.merge_patch(more);
  return base;
}

}  // namespace

Json entry(const std::string& id, const StandIn& display, const Json& more) {
  return merged({{"id", id}, {"address", display.address()}}, more);
}

Gateway::Gateway(const std::string& url, const std::vector<Json>& displays, const Json& more)
    : config_(merged({{"mqtt", {{"url", url}}}, {"defaults", {{"poll", "200ms"}}}, {"displays", displays}},
                     more)),
      file_(files_.write("planar2mqtt.yaml", config_.dump(2))),
      process_(program({"run", "--config", file_})) {}

Gateway::~Gateway() {
  // Until it logs its first line, it may not be ready for a signal.
  if (process_.is_running() && process_.logs("the gateway")) {
    EXPECT_EQ(process_.stop(), 0);
  }
  // SIGKILL comes only from a test. Any other signal that ended the gateway means a crash.
  EXPECT_TRUE(process_.wait() >= 0 || process_.wait() == -SIGKILL) << process_.wait();
}

bool Gateway::reload(const Json& more) { return reload_text(merged(config_, more).dump(2)); }

bool Gateway::reload_text(std::string_view text) {
  const auto taken = [&] { return process_.count("the configuration was reloaded"); };
  const auto tried = [&] { return taken() + process_.count("the old configuration stays in force"); };
  const auto taken_before = taken();
  const auto tried_before = tried();
  files_.write("planar2mqtt.yaml", text);
  process_.signal(SIGHUP);
  EXPECT_TRUE(eventually([&] { return tried() > tried_before; }));
  return taken() > taken_before;
}

}  // namespace planar::testing
