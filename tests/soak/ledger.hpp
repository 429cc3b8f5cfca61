// Compares what the gateway published with what one display really did. Any thread may call it.
#pragma once

#include <mutex>
#include <optional>

#include "simulator/panel.hpp"
#include "tests/soak/event_check.hpp"

namespace planar::testing {

// The settings whose every value is remembered.
inline const Words watched_settings{"POW", "MIN", "VOL", "MUT", "BRI", "SHA"};

struct Findings {
  int wrong_states = 0;
  int doubled_keys = 0;
  int late_writes = 0;
  int doubled_results = 0;
  int missing_results = 0;
  int lost_by_broker = 0;
  int states = 0;
  int keys = 0;
  int writes = 0;
  std::map<std::string, int> results;  // by code
  EventFindings events;
};

class Ledger {
 public:
  // `findings` is shared by all ledgers, and so is the lock.
  Ledger(std::string id, Findings& findings) : id_(std::move(id)), findings_(findings) {}

  // From the display.
  // Whatever has changed was changed by hand, unless it is the setting that was `written`.
  void note_settings(const simulator::Panel& panel, std::string_view written = {});
  void note_write(const simulator::Panel& panel, const protocol::Frame& write);

  // From the user. A key may be asked for once the last request for it is over.
  bool may_ask_for(const std::string& key) const;
  void note_request(int number, const Writes& writes);
  void note_result(int number, const Json& result);
  void note_state(const std::string& command, const std::string& value);
  void note_availability(const std::string& availability);

  // Call it before the broker fails. A request that is open then may be lost, or its result may, so it no
  // longer has to get one.
  void broker_fails();
  std::size_t open_requests() const;
  // The settings whose state is not what the display holds now.
  int disagreements() const;
  bool is_seen_on() const;
  void close();
  void check_stored(const std::vector<Json>& events) const;

 private:
  struct History : Truth {
    std::size_t published = 0;  // the earliest index in `held` that can explain the states so far
    std::string state;
  };
  struct Asked {
    Writes writes;
    std::map<std::string, std::size_t> held_then;

    bool may_write(const std::string& command, const std::string& value) const;
  };

  void find(int& count, const std::string& what) const;
  bool is_asked_for(const std::string& command, const std::string& value) const;
  void check_lateness(const std::string& command, const std::string& value);
  void check_value(const Asked& asked, const std::string& command, const std::string& value);

  static inline std::recursive_mutex mutex;
  std::string id_;
  Findings& findings_;
  std::map<std::string, History> settings_;
  std::map<int, Writes> requests_;
  std::map<int, Asked> open_;
  std::map<int, Asked> exposed_;  // requests that were open when the broker failed
  std::vector<Asked> ended_;      // sets that have their result, in the order of the results
  std::size_t overtaken_ = 0;     // how many of those had ended before the last that succeeded
  bool is_online_ = false;
  std::map<std::string, int> presses_allowed_;
};

}  // namespace planar::testing
