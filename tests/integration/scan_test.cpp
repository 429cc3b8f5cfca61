// tests/web/test_scan.py has the other tests of `scan`. This one lets ThreadSanitizer see its threads.
#include "tests/integration/live_test.hpp"

namespace planar::testing {
namespace {

TEST(Scan, AsksSeveralDisplaysAtOnceAndKeepsTheirAnswersApart) {
  const StandIn first("EP6524K");
  const StandIn second("EP6504K");
  const StandIn third("EP5804K-T");
  const auto finished = run_program({"scan", first.address(), second.address(), third.address(), "--json"});
  ASSERT_EQ(finished.code, 0);

  std::map<std::string, std::string> models;
  for (const auto& display : Json::parse(finished.output)) models[display["address"]] = display["model"];
  EXPECT_EQ(models, (decltype(models){{first.address(), "EP6524K"},
                                      {second.address(), "EP6504K"},
                                      {third.address(), "EP5804K-T"}}));
}

}  // namespace
}  // namespace planar::testing
