// The messages that tell a user what is wrong with the broker and how to fix it. A running gateway and
// `doctor` share them, so that both give the same advice.
#pragma once

#include "driver/fleet/problems.hpp"

namespace planar::mqtt {

namespace problem = driver::problem;
using driver::Problem;
using driver::Problems;

}  // namespace planar::mqtt

namespace planar::mqtt::advice {

// `kind` is the filter that an ACL needs for `topic`, and `loss` says what users lose without it.
Problem publish_refused(std::string_view topic, std::string_view kind, std::string_view loss);
Problem subscription_refused(std::string_view filter, std::string_view loss);
Problem response_refused(std::string_view topic);
Problem too_large(std::string_view topic, std::size_t size, bool is_discovery);
Problem not_passed_on(std::string_view topic);
Problem not_retained();
Problem qos_unsupported(int wanted, int highest);
Problem client_id_shared(std::string_view client_id, bool is_certain);

// A hint to append where a broker refuses `topic`. Empty unless the topic has a character that some brokers
// don't take.
std::string odd_characters_in(std::string_view topic);

}  // namespace planar::mqtt::advice
