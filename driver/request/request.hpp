// What users ask of a display, and the one result that each request gets.
#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "driver/state/event.hpp"
#include "driver/state/scene.hpp"
#include "protocol/profile/value.hpp"
#include "protocol/support/expected.hpp"
#include "protocol/support/time.hpp"

namespace planar::driver {

enum class ErrorCode {
  invalid_request,
  unknown_command,
  invalid_value,
  read_only,
  write_only,
  guarded,
  held,
  standby,
  offline,
  timeout,
  refused,
  superseded,
  expired,
  busy,
  cancelled,
  unidentified,
  shared_line,
  wrong_display,
};
inline constexpr std::size_t error_code_count = static_cast<std::size_t>(ErrorCode::wrong_display) + 1;

std::string_view name_of(ErrorCode code);
std::optional<ErrorCode> error_code_named(std::string_view name);

struct Error {
  ErrorCode code = ErrorCode::invalid_request;
  std::string message{};
  std::string command{};  // empty where the whole request is at fault

  bool operator==(const Error&) const = default;
};

template <typename T>
using Outcome = Expected<T, Error>;

template <typename... Args>
tl::unexpected<Error> fail(ErrorCode code, fmt::format_string<Args...> format, Args&&... args) {
  return tl::unexpected(Error{code, fmt::format(format, std::forward<Args>(args)...)});
}

inline tl::unexpected<Error> refusal(const protocol::Value& wanted, const protocol::Value& kept) {
  return fail(ErrorCode::refused, "asked for {}, and the display kept {}", protocol::text_of(wanted),
              protocol::text_of(kept));
}

struct Reading {
  std::string command;
  protocol::Value value;
  bool is_number = false;
};

inline Reading make_reading(const protocol::Command& command, protocol::Value value) {
  return {command.code, std::move(value), protocol::is_whole_number(command)};
}

struct Result {
  std::vector<Reading> values{};
  std::vector<Error> errors{};
  std::vector<std::string> skipped{};  // the commands of a scene that this model lacks
  std::vector<std::string> pending{};  // those that the gateway will write once the display can take them

  bool ok() const { return errors.empty(); }
};

// For a result that is not ok. It tells of the first error.
Event failure_event(std::string id, Origin origin, const Result& result);

struct Entry {
  std::string command;  // a code or a name, in upper case; once the request is admitted, a code
  std::string value{};  // as the user wrote it; unused by a get
};

// A list that copies share until one of them is edited, so that a group's request is held only once.
class Entries {
 public:
  Entries() = default;
  Entries(std::vector<Entry> entries) : list_(std::make_shared<std::vector<Entry>>(std::move(entries))) {}
  Entries(std::initializer_list<Entry> entries) : Entries(std::vector(entries)) {}

  const Entry* begin() const { return list_ ? list_->data() : nullptr; }
  const Entry* end() const { return begin() + size(); }
  std::size_t size() const { return list_ ? list_->size() : 0; }
  bool empty() const { return size() == 0; }
  const Entry& front() const { return list_->front(); }

  std::vector<Entry>& edit() {
    if (list_.use_count() != 1) list_ = std::make_shared<std::vector<Entry>>(begin(), end());
    return *list_;
  }

 private:
  std::shared_ptr<std::vector<Entry>> list_;
};

// A display's place in the group that a request was sent to.
struct GroupPosition {
  std::size_t index = 0;
  std::size_t group_size = 0;
  bool shared_with_another_gateway = false;
};

struct Request {
  enum class Verb {
    get,      // of everything, where there are no entries
    set_one,  // a plain value may be superseded by a newer one
    set_all,
  };

  Verb verb = Verb::get;
  Entries entries{};
  std::optional<GroupPosition> group_position{};
  std::function<void(const Result&)> on_result{};
  Origin origin{Source::cli};
  Time arrived = never;   // at the gateway, where that was before it was submitted
  ScenePtr scene{};       // whose settings but power are written too, each failing by itself
  ScenePtr overriding{};  // as it arrived; its values are held, in place of the configuration's
};

// A request that has not begun by this long after its arrival never runs.
inline constexpr Duration longest_wait = 30s;
inline Error expiry() { return {ErrorCode::expired, "it waited 30 s without being sent"}; }

}  // namespace planar::driver
