#include "app/web/page_files.hpp"

#include <algorithm>
#include <array>

#include <fmt/core.h>

namespace planar::app {
namespace {

struct PageFile {
  std::string_view path;
  std::string_view text;
};

constexpr auto page_files = std::to_array<PageFile>({
#include "page_files.inc"
});

std::string content_type_of(std::string_view path) {
  if (path.ends_with(".svg")) return "image/svg+xml";
  return fmt::format("text/{}; charset=utf-8",
                     path.ends_with(".js") ? "javascript" : path.substr(path.rfind('.') + 1));
}

}  // namespace

std::string_view page_version() {
  return
#include "page_version.inc"
      ;
}

std::optional<HttpResponse> page_file_for(const HttpRequest& request) {
  const auto* const file =
      std::ranges::find(page_files, request.path == "/" ? "/index.html" : request.path, &PageFile::path);
  if (file == page_files.end()) return std::nullopt;
  const auto tag = fmt::format("\"{}\"", page_version());
  const bool is_cached = request.header("if-none-match").find(tag) != std::string_view::npos;
  return HttpResponse{is_cached ? 304U : 200U,
                      content_type_of(file->path),
                      std::string(is_cached ? "" : file->text),
                      {{"ETag", tag}, {"Cache-Control", "no-cache"}}};
}

}  // namespace planar::app
