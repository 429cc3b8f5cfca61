// The files of app/web/page/, which the build puts into the program.
#pragma once

#include "app/web/http.hpp"

namespace planar::app {

// It changes whenever one of the files does.
std::string_view page_version();

// Empty where the request's path is not that of a file.
std::optional<HttpResponse> page_file_for(const HttpRequest& request);

}  // namespace planar::app
