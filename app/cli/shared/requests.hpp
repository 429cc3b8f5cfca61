// Carries out a get or a set, directly or through a gateway, and prints its results.
#pragma once

#include "app/cli/shared/target.hpp"

namespace planar::app {

// Logs the error, and gives the exit code for it. `id` says which of several displays it is about.
int report_error(const driver::Error& error, std::string_view id = {});
// Gives the exit code.
int carry_out_and_print(const Target& target, const driver::Request& request, Format format);

}  // namespace planar::app
