#include "driver/backup/display_client.hpp"

namespace planar::driver {

DisplayClient::DisplayClient(Sequence& sequence, const Fleet& fleet, const std::string& id, Submit submit,
                             Progress progress)
    : sequence_(sequence),
      fleet_(fleet),
      submit_(std::move(submit)),
      progress_(std::move(progress)),
      settings_(fleet.find(id)->settings()),
      profile_(fleet.find(id)->shared_profile()),
      identity_(fleet.find(id)->identity()) {}

Task<Outcome<void>> DisplayClient::identify() {
  const auto* name = profile_->find(protocol::Role::model_name);
  std::string code = name ? name->code : profile_->power().code;
  const auto reading = co_await get(std::move(code));
  if (!reading && (reading.error().code != ErrorCode::timeout || identity_.family.empty()))
    co_return tl::unexpected(reading.error());
  is_bound_ = true;
  co_return Outcome<void>{};
}

Task<Outcome<Reading>> DisplayClient::get(std::string command) {
  return carry_out(Request::Verb::get, {std::move(command)});
}

Task<Outcome<Reading>> DisplayClient::set(std::string command, std::string value) {
  return carry_out(Request::Verb::set_one, {std::move(command), std::move(value)});
}

Task<Outcome<Reading>> DisplayClient::carry_out(Request::Verb verb, Entry entry) {
  if (auto same = follow_display(); !same) co_return tl::unexpected(same.error());
  std::optional<Result> result;
  Request request{verb};
  request.entries.edit().push_back(std::move(entry));
  request.on_result = lifetime_.guard([&](const Result& given) {
    result = given;
    sequence_.poke();
  });
  submit_(std::move(request));
  const auto has_result = [&result] { return result.has_value(); };
  (void)co_await sequence_.until(has_result);
  if (!result->ok()) co_return tl::unexpected(result->errors.front());
  if (auto same = follow_display(); !same) co_return tl::unexpected(same.error());
  if (result->values.empty()) co_return fail(ErrorCode::timeout, "the display gave no value");
  co_return result->values.front();
}

Outcome<void> DisplayClient::follow_display() {
  if (is_cancelled_) return fail(ErrorCode::cancelled, "the job was cancelled");
  const auto* display = fleet_.find(settings_.id);
  if (!display || !display->settings().differs_only_in_labels(settings_))
    return fail(ErrorCode::cancelled, "a reload changed or removed the display");
  const auto& now = display->identity();
  const auto differs = [](const std::string& known, const std::string& given) {
    return !known.empty() && given != known;
  };
  if (is_bound_ && (display->shared_profile() != profile_ || differs(identity_.model, now.model) ||
                    differs(identity_.serial, now.serial)))
    return fail(ErrorCode::cancelled, "another unit has taken the display's place");
  profile_ = display->shared_profile();
  identity_ = now;
  return {};
}

}  // namespace planar::driver
