// Decides when to put back what the configuration holds: settings under `hold`, and the clock under
// `sync_clock`. It backs off from a display that won't obey.
#pragma once

#include "driver/context.hpp"
#include "protocol/support/backoff.hpp"

namespace planar::driver {

class Keeper {
 public:
  // What to set now, if anything. Call finished() with its result before asking again.
  std::optional<Entry> correction(Context& context);
  void finished(const Context& context, const Result& result);
  Time deadline() const { return deadline_; }

 private:
  struct Kept {
    const protocol::Command* command = nullptr;
    std::string value{};
    Backoff backoff{5s, 10min};
    Time not_before = long_ago;
    int corrections = 0;  // in the present spell
  };

  void learn_profile(const Context& context);
  static bool differs(const Context& context, const Kept& kept);

  const protocol::Profile* profile_ = nullptr;
  std::vector<Kept> kept_;
  std::size_t correcting_ = 0;
  Time read_clock_at_ = long_ago;
  Time deadline_ = never;
};

}  // namespace planar::driver
