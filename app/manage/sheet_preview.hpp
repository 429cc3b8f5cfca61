// Reads a spreadsheet as an inventory would be read, and says what adding each row would come to.
#pragma once

#include "app/manage/edits.hpp"

namespace planar::app {

// It blocks, as try_edits() does.
HttpResponse preview_sheet(const Config& config, const std::string& bytes, const std::string& encoding,
                           const protocol::HostLookup& lookup);

}  // namespace planar::app
