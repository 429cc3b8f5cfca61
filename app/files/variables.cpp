#include "app/files/variables.hpp"

#include <algorithm>
#include <cctype>
#include <cstdlib>

namespace planar::app {

std::string expand_variables(const Node& node) {
  std::string_view rest = node.scalar;
  std::string result;
  for (auto start = rest.find("${"); start != std::string_view::npos; start = rest.find("${")) {
    const auto end = rest.find('}', start);
    const bool escaped = start > 0 && rest[start - 1] == '$';
    const std::string name(rest.substr(start + 2, end == std::string_view::npos ? 0 : end - start - 2));
    const auto in_name = [](unsigned char c) { return std::isalnum(c) != 0 || c == '_'; };
    if (escaped || name.empty() || !std::ranges::all_of(name, in_name)) {
      result.append(rest.substr(0, escaped ? start - 1 : start)).append("${");
      rest.remove_prefix(start + 2);
      continue;
    }
    const char* value = std::getenv(name.c_str());
    if (!value)
      throw UnsetVariable(fmt::format("{}: the environment variable {} is not set", node.where(), name));
    result.append(rest.substr(0, start)).append(value);
    rest.remove_prefix(end + 1);
  }
  return result.append(rest);
}

}  // namespace planar::app
