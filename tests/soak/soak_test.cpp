// Seeded requests and faults against the built program and a real broker. README.md has the method.
// The environment can set SOAK_DISPLAYS, SOAK_REQUESTS, SOAK_FAULTS and SOAK_SEED, SOAK_HIVEMQ in place
// of Mosquitto, and PLANAR2MQTT in place of the built program.
#include <array>
#include <csignal>
#include <deque>

#include <fmt/ranges.h>

#include "protocol/support/text.hpp"
#include "tests/harness/cpp/gateway.hpp"
#include "tests/harness/cpp/waiting.hpp"
#include "tests/soak/subject.hpp"

namespace planar::testing {
namespace {

int from_environment(const char* name, int otherwise) {
  const char* text = std::getenv(name);
  return text ? text::whole_number(text).value() : otherwise;
}

class Soak : public ::testing::Test {
 protected:
  void SetUp() override {
    std::vector<Json> entries;
    for (int number = 0; number < displays; ++number) {
      const auto& subject = subjects.emplace_back(number, findings);
      entries.push_back(entry(subject.id, subject.display));
    }
    broker.start();
    gateway.emplace(broker.url(), entries,
                    Json{{"defaults", {{"poll", "1s"}, {"timeout", "600ms"}}}, {"state_dir", "state"}});
    join_broker();
    ASSERT_TRUE(eventually([&] { return disagreements() == 0; }));
  }

  void TearDown() override { user.reset(); }

  bool all(const auto& condition) {
    return std::ranges::all_of(
        subjects, [&](const Subject& subject) { return std::invoke(condition, subject.ledger); });
  }

  int disagreements() const {
    int count = 0;
    for (const auto& subject : subjects) count += subject.ledger.disagreements();
    return count;
  }

  // This waits until the gateway is listening again before more requests are sent. So the only requests that
  // the broker can lose are those that were open when it failed.
  void join_broker() {
    user.emplace(broker, Words{"planar/+/state/+", "planar/+/availability", "soak/+"},
                 [this](const mqtt::Message& message) {
                   const auto levels = text::split(message.topic, '/');
                   auto& ledger = subjects.at(std::stoul(std::string(levels[1].substr(1)))).ledger;
                   if (message.correlation) {
                     ledger.note_result(std::stoi(*message.correlation), Json::parse(message.payload));
                   } else if (levels[2] == "availability") {
                     ledger.note_availability(message.payload);
                   } else {
                     ledger.note_state(std::string(levels[3]), message.payload);
                   }
                 });
    ASSERT_TRUE(User(broker, {"planar/gateway/#"}).sees("planar/gateway/main/availability", "online"));
  }

  void fail_broker(bool hang_first) {
    for (auto& subject : subjects) subject.ledger.broker_fails();
    if (hang_first) {
      const auto before = gateway->process().count("it stopped answering");
      broker.hang();
      // The gateway doesn't log every loss of a broker that comes and goes, so this wait may run out.
      eventually([&] { return gateway->process().count("it stopped answering") > before; }, 10s);
    }
    broker.kill();
    user.reset();
    broker.start();
    join_broker();
  }

  // Requests go on meanwhile. The gateway's connection outlasts this, so each must get its result.
  void freeze_briefly() {
    gateway->process().signal(SIGSTOP);
    thaw_at = Clock::now() + (1 + dice.below(2)) * 1s;
  }

  void thaw() {
    gateway->process().signal(SIGCONT);
    thaw_at = never;
  }

  void freeze_until_the_broker_gives_up() {
    for (auto& subject : subjects) subject.ledger.broker_fails();
    const User watcher(broker, {"planar/gateway/main/availability"});
    gateway->process().signal(SIGSTOP);
    EXPECT_TRUE(watcher.sees("planar/gateway/main/availability", "offline"));
    thaw();
    EXPECT_TRUE(watcher.sees("planar/gateway/main/availability", "online"));
  }

  // The kernel sends a lost packet again after about 6 s and 13 s. The long cuts end early in that gap, so a
  // newer write has time to overtake one that was left with the kernel.
  void cut_a_network() {
    static constexpr std::array lengths{1s, 3s, 7s, 7s, 8s, 8s};
    auto& subject = dice.one_of(subjects);
    subject.display.set_network(simulator::Network::cut);
    healing.emplace(Clock::now() + dice.one_of(lengths), &subject);
  }

  void cause_fault(int number) {
    if (number % 25 == 12 || number % 100 == 70) thaw();
    if (number % 100 == 70) freeze_until_the_broker_gives_up();
    if (number % 25 == 5) freeze_briefly();
    if (number % 2 == 0) cut_a_network();
    if (number % 25 == 12) {
      fail_broker(number % 100 == 37);
      return;
    }
    auto& subject = dice.one_of(subjects);
    subject.suffer(number % Subject::kinds_of_fault, dice);
    healing.emplace(Clock::now() + (1 + dice.below(8)) * 1s, &subject);
  }

  void heal_until(Time time) {
    if (thaw_at <= time) thaw();
    for (; !healing.empty() && healing.begin()->first <= time; healing.erase(healing.begin()))
      healing.begin()->second->heal();
  }

  void send_request(int number) {
    auto& subject = dice.one_of(subjects);
    user->publish(subject.make_request(number, dice));
    // Each display gets five requests a second.
    next_request_at = std::max(next_request_at + Duration{200ms} / displays, Clock::now() - 100ms);
    std::this_thread::sleep_until(next_request_at);
  }

  void settle() {
    heal_until(never);
    eventually([&] { return all([](const Ledger& ledger) { return ledger.open_requests() == 0; }); }, 2min);

    for (auto& subject : subjects) {
      subject.display.with([](simulator::Station& station) { station.faults.glitches.clear(); });
      subject.change_by_hand("POW", 1);
    }
    // A display that the gateway still takes for offline or off would refuse the get, and need another.
    eventually([&] { return all(&Ledger::is_seen_on); });

    // One get stands in for the slow poll, which would take five minutes.
    states_needing_a_get = disagreements();
    int number = requests;
    for (auto& subject : subjects) user->publish(subject.make_last_get(++number));
    eventually([&] { return all([](const Ledger& ledger) { return ledger.open_requests() == 0; }); }, 2min);
    // A broker need not keep the order of two topics, so a state may follow its result.
    eventually([&] { return disagreements() == 0; }, 5s);
    states_needing_more = disagreements();
    for (auto& subject : subjects) subject.ledger.close();
    user.reset();
  }

  void check_store() {
    EXPECT_EQ(gateway->process().stop(), 0);
    for (const auto& subject : subjects) {
      const auto history = run_program({"history", subject.id, "--config", gateway->file(), "--json"});
      subject.ledger.check_stored(Json::parse(history.output));
    }
    const auto& events = findings.events;
    fmt::print(
        "stored events checked: {}; wrong: {}; missing: {}; wrong sources: {}; by hand, and put down to a "
        "key or an input: {}\n",
        events.checked, events.wrong, events.missing, events.wrong_sources, events.put_down_to_an_effect);
    EXPECT_GT(events.checked, requests / 10);
    EXPECT_EQ(events.wrong, 0);
    EXPECT_EQ(events.missing, 0);
    EXPECT_EQ(events.wrong_sources, 0);
  }

  const int displays = from_environment("SOAK_DISPLAYS", 20);
  const int requests = from_environment("SOAK_REQUESTS", 3000);
  const int faults = from_environment("SOAK_FAULTS", 34);
  const int seed = from_environment("SOAK_SEED", 1);
  Dice dice{seed};
  Findings findings;
  std::deque<Subject> subjects;
  int states_needing_a_get = 0;
  int states_needing_more = 0;
  Broker broker{std::getenv("SOAK_HIVEMQ") ? std::getenv("SOAK_HIVEMQ") : ""};
  std::optional<Gateway> gateway;
  std::optional<User> user;
  std::multimap<Time, Subject*> healing;
  Time next_request_at = long_ago;
  Time thaw_at = never;
};

TEST_F(Soak, NoStateIsWrongNoKeyDoubledAndNoResultMissing) {
  std::vector<std::size_t> memory;
  for (int number = 1, caused = 0; number <= requests; ++number) {
    send_request(number);
    heal_until(Clock::now());
    if (std::int64_t{number} * (faults + 1) / requests > caused && caused < faults) cause_fault(caused++);
    if (number % (requests / 5) == 0) memory.push_back(gateway->process().resident_kib());
  }
  settle();

  fmt::print(
      "{} displays, {} requests, {} faults, seed {}\nresults: {}\nstates checked: {}; keys pressed: {}; lost "
      "with the broker: {}\n"
      "wrong states: {}; doubled keys: {}; missing results: {}; doubled results: {}\nresident KiB after each "
      "fifth: {}\n",
      displays, requests, faults, seed, findings.results, findings.states, findings.keys,
      findings.lost_by_broker, findings.wrong_states, findings.doubled_keys, findings.missing_results,
      findings.doubled_results, memory);
  fmt::print("states at the end that needed a get: {}; that needed more than one: {}\n", states_needing_a_get,
             states_needing_more);
  fmt::print("late writes: {} of {}\n", findings.late_writes, findings.writes);
  check_store();
  EXPECT_EQ(findings.late_writes, 0);
  EXPECT_EQ(states_needing_more, 0);
  EXPECT_EQ(findings.wrong_states, 0);
  EXPECT_EQ(findings.doubled_keys, 0);
  EXPECT_EQ(findings.missing_results, 0);
  EXPECT_EQ(findings.doubled_results, 0);
  EXPECT_GT(findings.results["ok"], requests / 3) << "too little worked for the soak to show anything";
#ifndef SANITIZED  // A sanitizer holds on to what is freed.
  EXPECT_LE(memory.back(), memory[1] + 2048);
#endif
}

}  // namespace
}  // namespace planar::testing
