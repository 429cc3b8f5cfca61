// Lets a few hundred displays at a time read many settings. If thousands did so at once, at start or after a
// power cut, each reply would wait behind the others until it timed out, and none would finish.
//
// The others wait in line by what they have to read, so that every display's power is known before any
// display's picture settings are.
#pragma once

#include <array>
#include <functional>
#include <list>

#include "protocol/support/time.hpp"

namespace planar::driver {

// In order of urgency. `essentials` are the fast poll's settings, and the identity that discovery needs.
enum class Purpose { contact, essentials, rest };

class ReadPermit;

// Shared by a fleet.
class ReadPermits {
 public:
  int most_at_once = 300;

  int in_use() const { return in_use_; }
  bool are_awaited() const;
  // While what has been read is still waiting to be published, fewer displays read the rest. Reading far
  // ahead would only take time from publishing.
  void set_throttled(bool throttled);

 private:
  friend ReadPermit;
  using Queue = std::list<ReadPermit*>;

  Queue& queue_for(Purpose purpose) { return queues_.at(static_cast<std::size_t>(purpose)); }
  bool are_awaited_before(Purpose purpose) const;
  bool has_room_for(Purpose purpose) const;
  void hand_out();

  int in_use_ = 0;
  bool is_throttled_ = false;
  std::array<Queue, 3> queues_;
};

class ReadPermit {
 public:
  // `granted` is called when a wait ends. That is in the middle of another display's work, so it must only
  // arrange for ask() to be called again soon.
  ReadPermit(ReadPermits& permits, std::function<void()> granted)
      : permits_(permits), granted_(std::move(granted)) {}
  ReadPermit(const ReadPermit&) = delete;
  ~ReadPermit() { give_back(); }

  // Call one of these after every event. A permit that is held passes on to the next purpose, unless another
  // display is waiting with a more urgent one.
  void ask(Purpose purpose, Time now);
  void give_back();
  // For reads that need no permit, but lead to some that do.
  void keep(Time now);

  bool is_granted() const { return stage_ == Stage::counted || stage_ == Stage::overdue; }
  bool is_waiting() const { return stage_ == Stage::waiting; }
  // When one of those three must be called next.
  Time deadline() const;
  // Whether other displays have kept this one from reading its essentials so far.
  bool delays_essentials() const {
    return has_waited_ && purpose_ != Purpose::rest && stage_ != Stage::overdue;
  }
  bool others_are_waiting() const { return permits_.are_awaited(); }

 private:
  friend ReadPermits;
  enum class Stage { none, waiting, handed_over, counted, overdue };

  void leave(Stage next);

  ReadPermits& permits_;
  std::function<void()> granted_;
  ReadPermits::Queue::iterator place_;
  Time granted_at_ = never;
  Stage stage_ = Stage::none;
  Purpose purpose_ = Purpose::contact;
  bool has_waited_ = false;
};

}  // namespace planar::driver
