// Gets values written once: it picks the next that the display can take, and says when one is done with. It
// never wakes a display but for a power-on, and spaces out its tries.
#pragma once

#include "driver/automation/step.hpp"
#include "driver/exchange/channel.hpp"
#include "protocol/support/backoff.hpp"

namespace planar::driver {

// Whether the display will soon be able to take settings, and can't yet.
bool is_getting_ready(const Channel& channel);
inline bool takes_settings(const Channel& channel) {
  return channel.phase() == Phase::on && channel.state().is_cleared();
}

class Errands {
 public:
  Errands(DisplayState& state, const Channel& channel) : state_(state), channel_(channel) {}

  // In the order of writing. `wake` is an override's power-on, or null. That is never done with, and is tried
  // whenever the display is silent.
  void assign(Wishes wishes, const Wish* wake);
  bool empty() const { return errands_.empty(); }
  bool has(const Wish& wish) const { return std::ranges::count(errands_, wish, &Errand::wish) > 0; }
  // Null unless one is to be written.
  const Wish* power_off() const;
  // Those that are to be written, and those that the display would not take.
  Wishes wishes() const;

  std::optional<Step> next();
  Time deadline() const { return deadline_; }

  // `hopeless` is not to be tried again.
  enum class Verdict { written, hopeless, first_failure, no_news };
  Verdict finished(const Step& step, const Result& result);

  // Ends the problem of each value that the display would not take, once it has that value after all.
  void review();
  // The same for a setting that is no longer wanted so.
  void forget_failure(std::string_view code);
  void forget_failures();

 private:
  struct Errand {
    Wish wish;
    Backoff backoff{2s, 1min};
    Time not_before = long_ago;
    int failures = 0;
    int silences = 0;
    bool was_read = false;
    bool is_wake = false;
  };

  bool can_take(const Errand& errand) const;
  std::vector<std::string> take_unread();
  Verdict failed(Errand& errand, const Error& error);

  DisplayState& state_;
  const Channel& channel_;
  std::vector<Errand> errands_;
  Wishes hopeless_;
  std::optional<std::string> link_failure_at_last_try_;  // if the display was out of reach then
  Time deadline_ = never;
};

}  // namespace planar::driver
