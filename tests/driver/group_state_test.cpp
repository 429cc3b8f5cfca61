#include "driver/state/group_state.hpp"

#include <deque>

#include <gmock/gmock.h>

#include "protocol/profile/catalog.hpp"
#include "tests/harness/cpp/samples.hpp"

namespace planar::driver {
namespace {

class SummingUp : public ::testing::Test {
 protected:
  void make_group(const std::vector<protocol::ProfilePtr>& profiles) {
    std::vector<const DisplayState*> pointers;
    pointers.reserve(profiles.size());
    for (const auto& profile : profiles)
      pointers.push_back(&members.emplace_back(Settings{.profile = profile}, observers));
    group.emplace(pointers);
  }
  bool report(std::size_t index, Status status, const Pairs& values = {}) {
    auto& member = members.at(index);
    for (const auto& [code, value] : values)
      member.record(*member.profile().find(code), value, Report::if_changed);
    return group->update(member, status);
  }
  std::string summary() const {
    std::vector<std::string> words;
    for (const auto& [code, value] : group->values()) {
      if (value) words.push_back(code + '=' + *value);
    }
    return text::join(words, " ");
  }

  Observers observers;
  std::deque<DisplayState> members;
  std::optional<GroupState> group;
};

TEST_F(SummingUp, OnlyMembersThatAreOnCount) {
  make_group(protocol::families());
  report(0, Status::standby, {{"VOL", "5"}, {"MUT", "ON"}});
  EXPECT_FALSE(group->is_decided());
  report(1, Status::on, {{"VOL", "9"}, {"MUT", "ON"}});
  EXPECT_EQ(summary(), "POW=ON VOL=9 MUT=ON");
  report(0, Status::on);
  EXPECT_EQ(summary(), "POW=ON MUT=ON");
  report(1, Status::offline);
  EXPECT_EQ(summary(), "POW=ON VOL=5 MUT=ON");
  report(0, Status::asleep);
  EXPECT_EQ(summary(), "POW=OFF");
  EXPECT_EQ(group->census().online(), 0U);
  report(0, Status::offline);
  EXPECT_EQ(summary(), "");
}

TEST_F(SummingUp, AMemberThatHasNotBeenReadSharesNothing) {
  make_group(protocol::families());
  report(0, Status::on, {{"VOL", "5"}});
  report(1, Status::warming);
  EXPECT_EQ(summary(), "POW=ON");
  EXPECT_TRUE(report(1, Status::warming, {{"VOL", "5"}}));
  EXPECT_FALSE(report(1, Status::warming, {{"CON", "1"}}));
  EXPECT_EQ(summary(), "POW=ON VOL=5");
}

TEST_F(SummingUp, ACodeThatMeansSomethingElseIsNotTakenForTheInput) {
  make_group({protocol::families()[0], testing::profile_with_other_codes()});
  report(0, Status::standby);
  report(1, Status::on, {{"MIN", "Dim"}, {"SRC", "Rear"}});
  EXPECT_EQ(summary(), "POW=ON");
}

TEST_F(SummingUp, AGroupOfAUsersOwnProfileHasItsCodes) {
  make_group({testing::profile_with_other_codes()});
  report(0, Status::on, {{"MIN", "Dim"}, {"SRC", "Rear"}});
  EXPECT_EQ(summary(), "POW=ON SRC=Rear");
}

}  // namespace
}  // namespace planar::driver
