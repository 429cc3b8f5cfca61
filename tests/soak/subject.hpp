// One display in the soak test, with the requests that are sent to it and the faults that it is given.
#pragma once

#include <random>

#include "tests/harness/cpp/stand_in.hpp"
#include "tests/soak/ledger.hpp"

namespace planar::testing {

class Dice {
 public:
  explicit Dice(int seed) : engine_(static_cast<unsigned>(seed)) {}

  int below(std::integral auto limit) { return static_cast<int>(engine_() % static_cast<unsigned>(limit)); }
  auto& one_of(auto& items) { return items[static_cast<std::size_t>(below(items.size()))]; }

 private:
  std::mt19937 engine_;
};

class Subject {
 public:
  static constexpr int kinds_of_fault = 16;

  Subject(int number, Findings& findings);

  // The request is noted in the ledger.
  mqtt::Message make_request(int number, Dice& dice);
  mqtt::Message make_last_get(int number);
  // Some faults last until heal().
  void suffer(int kind, Dice& dice);
  void heal();
  void change_by_hand(const std::string& code, int byte);

  const std::string id;
  Ledger ledger;
  StandIn display;

 private:
  void glitch_next(simulator::Glitch::Kind kind, Dice& dice);
  void swap_for_other_family();

  int number_;
};

}  // namespace planar::testing
