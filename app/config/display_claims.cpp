#include "app/config/display_claims.hpp"

#include "mqtt/api/topics.hpp"
#include "protocol/support/text.hpp"

namespace planar::app {
namespace {

void check_sharing(const driver::Settings& display, const driver::Settings& other, const Node& at) {
  const auto refuse = [&](const std::string& why) {
    at.refuse(fmt::format("{} has the same address as {}; {}", display.id, other.id, why));
  };
  if (display.address != other.address) refuse("both must reach it in the same way, such as by telnet://");
  if (!display.monitor_id || !other.monitor_id || display.monitor_id == other.monitor_id)
    refuse("displays that share a line each need a monitor_id of their own");
  for (const auto* profile : {display.profile.get(), other.profile.get()}) {
    if (profile && profile->obeys_every_id)
      refuse(fmt::format("an {} display obeys every monitor id, so it can't share a line", profile->family));
  }
}

}  // namespace

void DisplayClaims::add(const driver::Settings& display, const Keys& at) {
  std::vector<Claim> claims{{display.id, /*is_group=*/false, &at.id}};
  for (const auto& group : display.groups) claims.push_back({group, /*is_group=*/true, &at.groups});
  for (auto claim = claims.begin(); claim != claims.end(); ++claim) {
    const auto own = std::ranges::find(claims.begin(), claim, text::lower(claim->id),
                                       [](const Claim& each) { return text::lower(each.id); });
    check_claim(*claim, own == claim ? first_claim_of(claim->id) : &*own);
  }
  auto& sharers = lines_[protocol::Address{display.address.location, display.address.port}.text()];
  for (const auto* other : sharers) check_sharing(display, *other, at.address);

  sharers.push_back(&display);
  for (const auto& claim : claims) names_.try_emplace(text::lower(claim.id), claim);
}

const DisplayClaims::Claim* DisplayClaims::first_claim_of(const std::string& id) const {
  const auto found = names_.find(text::lower(id));
  return found == names_.end() ? nullptr : &found->second;
}

void DisplayClaims::check_claim(const Claim& claim, const Claim* first) {
  const auto& [id, is_group, at] = claim;
  if (text::lower(id) == mqtt::gateway_level) at->refuse(fmt::format("the id {} is reserved", id));
  if (!first || (is_group && first->is_group && id == first->id)) return;
  at->refuse(fmt::format("the id {} is already that of the {} {}{}{}", id,
                         first->is_group ? "group" : "display", first->id,
                         first->at->line == 0 ? "" : " (" + first->at->where() + ")",
                         is_group ? ", so a group can't have it" : ""));
}

}  // namespace planar::app
