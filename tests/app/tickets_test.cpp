// The page's requests: each is carried out once, in time and in order, and its results are kept for a while.
#include "app/web/tickets.hpp"

#include <gmock/gmock.h>

#include "protocol/support/json_input.hpp"

namespace planar::app {
namespace {

class PagesTickets : public ::testing::Test {
 protected:
  protocol::Json clock() const { return protocol::Json::parse(tickets.clock_json()); }
  Ticket ticket(std::string id, std::vector<std::string> after = {}) const {
    return {run, now - start, std::move(id), std::move(after)};
  }
  // 0 where it is to be carried out.
  unsigned status_of(const Ticket& given, std::size_t displays = 1) {
    const auto response = tickets.open(given, displays);
    return response ? response->status : 0;
  }
  void run_for(Duration duration) {
    const auto end = now + duration;
    while (timers.next() <= end) {
      now = timers.next();
      timers.run_due();
    }
    now = end;
  }

  Time now = Time{} + 1000h;
  TimerQueue timers{[this] { return now; }};
  Tickets tickets{timers, [] {}};
  Time start = now;
  std::string run = clock()["run"];
};

TEST_F(PagesTickets, NoneIsCarriedOutLateOrTwiceOrByAnotherRun) {
  const auto first = ticket("a");
  const auto second = ticket("b");
  run_for(5s);
  EXPECT_EQ(status_of(first), 0U);
  EXPECT_EQ(status_of(first), 202U);
  run_for(1ms);
  EXPECT_EQ(status_of(second), 410U);
  auto of_last_run = ticket("c");
  of_last_run.run = "another";
  EXPECT_EQ(status_of(of_last_run), 410U);

  tickets.add_result("a", "1");
  run_for(1h);
  EXPECT_EQ(status_of(first), 410U);
}

TEST_F(PagesTickets, NoneOvertakesAnother) {
  EXPECT_EQ(status_of(ticket("b", {"a"})), 409U);
  EXPECT_EQ(status_of(ticket("a")), 0U);
  EXPECT_EQ(status_of(ticket("c", {"a", "b"})), 409U);
  EXPECT_EQ(status_of(ticket("b", {"a"})), 0U);
  EXPECT_EQ(status_of(ticket("c", {"a", "b"})), 0U);
}

TEST_F(PagesTickets, OneIsOpenUntilItsLastResultWhichIsKeptForTwoMinutes) {
  status_of(ticket("a"), 3);
  tickets.add_result("a", "1", 2);
  run_for(10min);
  EXPECT_EQ(clock()["open"].dump(), R"(["a"])");
  tickets.add_result("a", "2");
  EXPECT_EQ(clock()["open"].dump(), "[]");

  run_for(2min - 1s);
  std::uint64_t next = 0;
  EXPECT_EQ(tickets.results_from(next), "[2]");
  EXPECT_EQ(tickets.results_from(next), "");
  run_for(11s);
  EXPECT_EQ(tickets.results_from(next = 0), "");
  EXPECT_EQ(timers.next(), never);
}

TEST_F(PagesTickets, WhatIsKeptIsBounded) {
  for (std::size_t number = 0; number < Tickets::most_tickets; ++number) {
    ASSERT_EQ(status_of(ticket(std::to_string(number))), 0U);
    tickets.add_result(std::to_string(number), std::string(2000, '1'));
  }
  EXPECT_EQ(status_of(ticket("more")), 503U);
  std::size_t bytes = 0;
  std::uint64_t next = 0;
  while (const auto size = tickets.results_from(next).size()) bytes += size;
  EXPECT_EQ(next, Tickets::most_tickets);
  EXPECT_LT(bytes, Tickets::most_bytes_kept * 101 / 100);
}

TEST(TicketHeader, HasThreeOrMorePlainWords) {
  const auto ticket = Ticket::parse("run 315576000000 c a b").value();
  EXPECT_EQ(std::tuple(ticket.run, ticket.made, ticket.id, ticket.after),
            std::tuple("run", 87660h, "c", std::vector<std::string>{"a", "b"}));
  for (const auto* bad : {"", "run 1", "run 1 b a c/", "run -1 b", "run 1x b", "run 99999999999999999 b",
                          "run 1 \"b", "run  1 b"})
    EXPECT_FALSE(Ticket::parse(bad)) << bad;
}

}  // namespace
}  // namespace planar::app
