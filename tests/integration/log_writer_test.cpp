// The log's writer, on a real pipe.
#include "protocol/support/log_writer.hpp"

#include <array>
#include <future>

#include <fcntl.h>
#include <unistd.h>

#include "protocol/support/text.hpp"
#include "tests/integration/live_test.hpp"

namespace planar::testing {
namespace {

// The parameter is the flags of the pipe, which whoever made it has chosen.
class LogPipe : public ::testing::TestWithParam<int> {
 protected:
  // Far more than a pipe holds.
  static constexpr int many = 100'000;

  void SetUp() override {
    ASSERT_EQ(::pipe2(ends.data(), GetParam()), 0);
    ::fcntl(ends[0], F_SETFL, O_NONBLOCK);
  }
  void TearDown() override {
    writer.reset();
    for (const int end : ends) ::close(end);
  }

  void write_many(std::size_t most_bytes_waiting) {
    writer = log::Writer::start({ends[1], most_bytes_waiting, 1min,
                                 [](std::size_t lines) { return fmt::format("dropped {}\n", lines); }});
    for (int number = 0; number < many; ++number) writer->write(fmt::format("{}\n", number));
  }

  // Reads until each line has come or been counted, and checks their order.
  bool accounts_for(int lines) {
    return eventually([&] {
      std::array<char, 65'536> buffer{};
      if (const auto size = ::read(ends[0], buffer.data(), buffer.size()); size > 0)
        unfinished.append(buffer.data(), static_cast<std::size_t>(size));
      const auto whole = unfinished.substr(0, unfinished.rfind('\n') + 1);
      unfinished.erase(0, whole.size());
      for (const auto line : text::split(whole, '\n')) take(line);
      return received + dropped == lines;
    });
  }

  void take(std::string_view line) {
    constexpr std::string_view gap = "dropped ";
    if (line.starts_with(gap)) {
      dropped += text::whole_number(line.substr(gap.size())).value();
    } else if (!line.empty()) {
      EXPECT_EQ(line, std::to_string(received + dropped));
      ++received;
    }
  }

  std::array<int, 2> ends{};
  std::unique_ptr<log::Writer> writer;
  std::string unfinished;
  int received = 0;
  int dropped = 0;
};

TEST_P(LogPipe, ThatNobodyReadsCostsLinesWhichAreCounted) {
  write_many(1000);
  ASSERT_TRUE(accounts_for(many));
  EXPECT_GT(dropped, 0);
  EXPECT_EQ(::fcntl(ends[1], F_GETFL) & O_NONBLOCK, GetParam());

  const int received_before = received;
  writer->write(fmt::format("{}\n", many));
  ASSERT_TRUE(accounts_for(many + 1));
  EXPECT_EQ(received, received_before + 1);
}

TEST_P(LogPipe, GetsTheLastLinesAtTheEnd) {
  write_many(1'000'000);
  const auto ending = std::async(std::launch::async, [&] { writer.reset(); });
  EXPECT_TRUE(accounts_for(many));
  ending.wait();
  EXPECT_EQ(dropped, 0);
}

INSTANTIATE_TEST_SUITE_P(BlockingOrNot, LogPipe, ::testing::Values(0, O_NONBLOCK));

}  // namespace
}  // namespace planar::testing
