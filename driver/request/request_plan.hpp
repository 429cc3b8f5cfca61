// Checks a request whole against a profile, and puts its entries in the order in which they are carried out.
#pragma once

#include "driver/request/request.hpp"
#include "driver/request/scene_values.hpp"
#include "protocol/profile/intent.hpp"

namespace planar::driver {

struct PlannedEntry {
  const protocol::Command* command = nullptr;
  protocol::Intent intent{};  // unused by a get
};

using Plan = Expected<std::vector<PlannedEntry>, std::vector<Error>>;

Plan plan_request(const Request& request, const protocol::Profile& profile, const Settings& settings);

// For a display whose family isn't known: the plan of the first family that takes the request. Where none
// does, `errors_differ` is set to whether they refuse it in different words.
Plan plan_for_any_family(const Request& request, const Settings& settings, bool* errors_differ = nullptr);

// The message for a command that none of the profiles has. `whose` is such as "this model".
std::string no_such_command(const std::string& given, std::string_view whose,
                            const std::vector<const protocol::Profile*>& profiles);

// What an override keeps on a display, and what the configuration's holds refuse it.
struct Forced {
  std::vector<SceneValue> values{};
  std::vector<Error> refusals{};
};
Forced forced_by(const Scene& overriding, const protocol::Profile& profile, const Settings& settings);

// Whether the override sets that held setting, or goes against it.
bool outranks_hold(const Scene& overriding, const protocol::Command& held, std::string_view value,
                   const protocol::Profile& profile, const Settings& settings);

// The writes that a value takes: indexes of the manuals' commands, each with its byte.
using PartWrites = std::vector<std::pair<std::size_t, std::uint8_t>>;
PartWrites plan_parts(const protocol::Command& command, const protocol::Bytes& bytes);

// Parses the value of a set request. An input may also be given by the user's own name for it.
Expected<protocol::Intent> parse_setting(const protocol::Command& command, std::string_view value,
                                         const Settings& settings);

}  // namespace planar::driver
