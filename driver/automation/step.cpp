#include "driver/automation/step.hpp"

namespace planar::driver {

std::optional<std::string> cause_of_unmet(const Wish& wish, const Error& error, Phase phase) {
  if (error.code == ErrorCode::cancelled || error.code == ErrorCode::wrong_display ||
      (!wish.command->is_power() && phase != Phase::on))
    return std::nullopt;
  return error.code == ErrorCode::refused ? fmt::format("the display refuses it ({})", error.message)
                                          : error.message;
}

}  // namespace planar::driver
