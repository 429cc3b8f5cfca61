// The keys `password` and `password_file`, which both the broker and the web page have.
#pragma once

#include <filesystem>

#include "app/files/node.hpp"

namespace planar::app {

// Empty where the section gives none. Paths are relative to `folder`. No error repeats a password.
std::string read_password(const Node& section, const std::filesystem::path& folder);

}  // namespace planar::app
