// Messages and notes speak of commands by their codes, as topics do. This rewords them for people who never
// see a code.
#pragma once

#include "protocol/profile/profile.hpp"

namespace planar::protocol {

// `NNH: asked for 7` becomes `Monday on hour: asked for 7`. `subject` is the code that the text is about, if
// any: a word that is in one of that command's values stays, and so does all that is in quotes.
std::string in_plain_words(std::string_view text, const Profile& profile, std::string_view subject);

}  // namespace planar::protocol
