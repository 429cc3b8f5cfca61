// Replaces a file so that a crash or a power cut leaves the old one or the new one, and never a part.
#pragma once

#include <filesystem>

#include "protocol/support/expected.hpp"

namespace planar::app {

// It returns once the disk has the text. The old file, if there is one, becomes `previous`.
Expected<void> replace_file(const std::filesystem::path& file, std::string_view text,
                            const std::filesystem::path& previous);

}  // namespace planar::app
