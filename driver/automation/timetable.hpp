// Follows the schedules through time for a whole fleet, and says which times have come for which display.
// Displays that have a schedule in the same zone share the work.
#pragma once

#include "driver/automation/ledger.hpp"
#include "driver/state/programme.hpp"

namespace planar::driver {

// How far the times have been looked at, and which there were then. It outlasts a restart.
struct TimetableMark {
  std::optional<WallTime> reached{};
  std::set<std::string> known_times{};

  bool operator==(const TimetableMark&) const = default;
};

class Timetable {
 public:
  struct Member {
    std::string id;
    Ledger* ledger = nullptr;
    std::vector<std::size_t> tracks{};
  };

  // Give it each display afterwards.
  void start_over(AgendaPtr agenda);
  void add(const Settings& display, Ledger& ledger);
  const std::vector<Member>& members() const { return members_; }

  const TimetableMark& mark() const { return mark_; }
  void recall(TimetableMark mark) { mark_ = std::move(mark); }

  // Why the clock or a time zone can't be relied on. Nothing below may be called unless it can.
  Expected<void> check_clock(WallTime now) const;
  // Enters the times that have passed in the members' ledgers. A time that is new to the mark or to a member
  // counts only from `configured_at`. Returns whether anything has happened that is worth storing.
  bool catch_up(WallTime now, WallTime configured_at);

  bool has_entered_any() const { return has_entered_any_; }
  std::optional<WallTime> next_time() const { return next_time_; }
  std::optional<NextChange> next_change_of(const Member& member) const;
  // In whichever of its zones that comes first.
  std::optional<NextChange> next_change_of(const Schedule& schedule) const;

 private:
  struct Track {
    const Schedule* schedule = nullptr;
    std::string zone{};
    std::optional<Occurrence> next{};
  };

  void enter(const Member& member, const std::vector<std::vector<Occurrence>>& passed, WallTime now,
             WallTime configured_at);
  void look_ahead();

  AgendaPtr agenda_;
  std::vector<Track> tracks_;
  std::set<std::string> zones_;
  std::vector<Member> members_;
  TimetableMark mark_;
  std::optional<WallTime> next_time_;
  bool is_new_ = true;  // since the last catch_up()
  bool has_entered_any_ = false;
};

}  // namespace planar::driver
