// One display's business with scenes: its override, its schedules' debts and its baseline. It keeps the
// ledger up to date, and hands what follows from it to the Enforcer and to its Errands.
#pragma once

#include "driver/automation/baseline.hpp"
#include "driver/automation/enforcer.hpp"

namespace planar::driver {

class Docket {
 public:
  struct Parts {
    DisplayState& state;
    const Channel& channel;
    Rereads& rereads;
    const Circumstances& circumstances;
    Enforcer& enforcer;
  };

  Docket(const Parts& parts, AgendaPtr agenda, Ledger& ledger);

  void follow(AgendaPtr agenda);
  // Its ledger or the circumstances have changed.
  void review(std::optional<NextChange> next);
  void display_replaced();
  void note_stored() { stage_ = Stage::news; }
  // Call it after every event, and at deadline().
  void advance();
  Time deadline() const { return deadline_; }

  // For the Steward, in this order. The first gives a read that must come before any write.
  std::optional<Step> prepare();
  bool lets_write() const { return stage_ == Stage::writing; }
  std::optional<Step> next_errand() { return errands_.next(); }
  Time step_deadline() const;
  bool finished(const Step& step, const Result& result);
  void note_correction(const Wish& wish, const Result& result);

  // Whether a step under way was meant for another unit.
  bool is_stale(const Step& step) const { return was_replaced_ && step.purpose != Step::Purpose::keep; }
  // Whether a step is still wanted, after what was ahead of it in the queue.
  bool wants(const Step& step) const {
    return step.purpose != Step::Purpose::write_once || errands_.has(step.wish);
  }
  // Whether something has changed since prepare().
  bool has_news() const { return stage_ == Stage::news; }
  // Whether it expects to have more to do in a moment.
  bool is_at_work() const;
  // Whether it has nothing to do until it is told something, or one of the display's values changes.
  bool is_idle() const;

  const Brief& brief() const { return *brief_; }
  ScenePtr overriding() const { return brief_->overriding(ledger_); }
  // What it wants of the display just now.
  enum class Rank : std::uint8_t { above_holds, below_holds };
  Wishes wishes(Rank rank) const;
  // The codes of what an override, its release or a schedule has yet to bring about.
  std::vector<std::string> pending() const;

  // Someone has asked for a value of this setting, which cancels what a schedule or the baseline owes.
  void requested(const std::string& code);
  // Only once that is written is a saved value needless, and is it known which unit has it.
  void written_on_request(const std::string& code);
  void start_override(const Scene& scene, std::optional<Duration> duration, const Origin& origin);
  void release(const Origin& origin);
  void set_paused(bool is_paused, const Origin& origin);
  void owe_what_is_due_now();

 private:
  enum class Stage : std::uint8_t { news, waiting, pausing_reads, writing };

  WallTime wall_time() const { return circumstances_.wall_time(); }
  bool is_recalling() const { return circumstances_.storage == Storage::recalling; }
  bool may_learn_of_debts() const {
    return is_recalling() || circumstances_.storage == Storage::overdue || !circumstances_.trusts_clock;
  }
  bool awaits_store() const { return circumstances_.storage == Storage::working && !ledger_.is_stored(); }
  bool shows(const Wish& wish) const;
  void tell_of_lapse(const Debt& debt) const;
  void tell_of_failure(const Debt& debt, ErrorCode code, std::string message) const;
  void mind_end_of_override();
  void change_override(std::optional<Override> override, WallTime time, const Origin& origin);
  void refresh();
  void drop_what_is_void();
  void make_plan();
  void settle(const Wish& wish);
  void publish();

  DisplayState& state_;
  const Channel& channel_;
  Rereads& rereads_;
  const Circumstances& circumstances_;
  Enforcer& enforcer_;
  Ledger& ledger_;
  std::optional<Brief> brief_;
  Errands errands_{state_, channel_};
  Saver saver_{channel_, ledger_};
  Baseline baseline_{state_, ledger_};
  Wishes forced_;
  std::map<std::string, Time> early_requests_;  // made before it was known what is owed
  std::optional<NextChange> next_;
  std::optional<std::uint64_t> planned_revision_;
  Time deadline_ = never;
  Stage stage_ = Stage::news;
  bool was_replaced_ = false;  // since prepare()
};

}  // namespace planar::driver
