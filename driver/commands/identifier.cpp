#include "driver/commands/identifier.hpp"

#include <algorithm>

#include "driver/exchange/query.hpp"
#include "protocol/profile/catalog.hpp"
#include "protocol/support/log.hpp"

namespace planar::driver {
namespace {

using protocol::ProfilePtr;

constexpr Duration pause_after_failure = 30s;

Task<Outcome<protocol::Bytes>> probe(Context& context, const protocol::Command& command, int tries) {
  return ask(context, {command, protocol::FrameType::read, {}, tries, true});
}

// Asking only what the family has costs no time-out, so this is quick after a mere reconnect.
Task<bool> is_still_of_family(Context& context) {
  const ProfilePtr profile = context.state.shared_profile();
  for (const auto index : profile->identify_by) {
    const auto reply = co_await probe(context, profile->commands[index], 1);
    if (!reply) co_return false;
  }
  co_return true;
}

// An answer alone proves little, since firmware may have commands that its manual lacks. So a family must
// answer more than every other.
Task<ProfilePtr> find_family_by_probes(Context& context) {
  const auto& families = protocol::families();
  std::vector<int> answers(families.size());
  for (std::size_t round = 0; round < families.front()->identify_by.size(); ++round) {
    for (std::size_t i = 0; i < families.size(); ++i) {
      const auto& telling = families[i]->identify_by;
      // Slow firmware must not lose a probe for having come too soon.
      co_await context.wire.sleep_until(context.now + protocol::Pacer::widest);
      const auto reply =
          co_await probe(context, families[i]->commands[telling.at(round % telling.size())], 1);
      if (!reply && reply.error().code != ErrorCode::timeout) co_return nullptr;
      if (reply) ++answers[i];
    }
    const auto best = std::ranges::max_element(answers);
    if (*best > 0 && std::ranges::count(answers, *best) == 1) {
      co_return families[static_cast<std::size_t>(best - answers.begin())];
    }
  }
  co_return nullptr;
}

void accept(Context& context, const ProfilePtr& profile, const std::string& model) {
  if (profile.get() != &context.profile() || model != context.state.identity().model) {
    context.adopt(profile, model);
    log::info("{}: identified as {} (family {})", context.state.id(),
              model.empty() ? "an unknown model" : model, profile->family);
  }
  context.verified = true;
}

// A given `model` stands against what the first display calls itself, but not against a successor that
// names a model of another family.
void check_given_model(Context& context, const std::string& name) {
  const auto& given = context.settings();
  const auto* model = name == context.first_name ? nullptr : protocol::model_mentioned_in(name);
  if (name.empty()) {
    context.verified = true;
  } else if (!model || model->profile->family == given.profile->family) {
    accept(context, given.profile, given.model);
  } else {
    if (model->profile.get() != &context.profile())
      log::warning("{}: the {} was replaced by an {}; correct `model` before the next start", given.id,
                   given.model, model->name);
    accept(context, model->profile, model->name);
  }
}

}  // namespace

Task<> identify(Context& context) {
  const auto& model_name = *protocol::common_profile()->find(protocol::code::model);
  Outcome<protocol::Bytes> reply = protocol::Bytes{};
  if (!context.lacking.lacks(model_name.code)) reply = co_await probe(context, model_name, 2);
  const std::string name = protocol::show(model_name, reply.value_or(protocol::Bytes{})).value_or("");
  if (context.settings().profile) {
    if (context.presence.phase() == Phase::on) check_given_model(context, name);
    co_return;
  }
  if (const auto* model = protocol::model_mentioned_in(name)) {
    accept(context, model->profile, model->name);
    co_return;
  }

  bool unchanged = false;
  if (context.state.has_family()) unchanged = co_await is_still_of_family(context);
  if (unchanged && (name.empty() || name == context.state.identity().model)) {
    context.verified = true;
    co_return;
  }
  const ProfilePtr family = co_await find_family_by_probes(context);
  if (family) {
    accept(context, family, name);
  } else if (context.presence.phase() == Phase::on) {
    if (context.identify_after == long_ago) {
      log::warning("{}: its family could not be found out, so only POW works; set its `model`",
                   context.state.id());
    }
    context.identify_after = context.now + pause_after_failure;
  }
}

void recall(Context& context, const Identity& earlier) {
  if (!context.state.has_family()) {
    const auto* model = protocol::find_model(earlier.model);
    if (const auto profile = model ? model->profile : protocol::find_family(earlier.family)) {
      context.adopt(profile, earlier.model);
    }
  }
  context.state.fill_in(earlier);
}

}  // namespace planar::driver
