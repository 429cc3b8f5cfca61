#include "app/files/variables.hpp"

#include <algorithm>
#include <cctype>
#include <cstdlib>

#include "protocol/support/log.hpp"
#include "protocol/support/text.hpp"

namespace planar::app {
namespace {

constexpr auto npos = std::string_view::npos;

std::string expand(std::string_view rest, const Node& at);

// `text` follows a `${`. A default may hold variables too.
std::size_t closing_brace(std::string_view text) {
  std::size_t depth = 1;
  for (std::size_t i = 0; i < text.size(); ++i) {
    if (text.substr(i).starts_with("${")) ++depth;
    if (text[i] == '}' && --depth == 0) return i;
  }
  return npos;
}

bool is_name(std::string_view text) {
  return !text.empty() &&
         std::ranges::all_of(text, [](unsigned char c) { return std::isalnum(c) != 0 || c == '_'; });
}

std::string default_value(std::string_view text, const Node& at) {
  const auto is_within = [&](char quote) {
    return text.starts_with(quote) && text.find(quote, 1) == text.size() - 1;
  };
  if (is_within('\'')) return std::string(text.substr(1, text.size() - 2));
  return expand(is_within('"') ? text.substr(1, text.size() - 2) : text, at);
}

// `form` stands between the braces. The result is empty for a form that is not understood.
std::optional<std::string> value_of(std::string_view form, const Node& at) {
  const auto default_at = form.find(":-");
  const std::string name(form.substr(0, default_at));
  if (!is_name(name)) return std::nullopt;
  const char* variable = std::getenv(name.c_str());
  // A secret that comes from a file often ends in a line break.
  const auto value = text::trim_end(variable ? variable : "", "\r\n");
  if (value.empty() && default_at != npos) return default_value(form.substr(default_at + 2), at);
  if (!variable)
    throw UnsetVariable(fmt::format("{}: the environment variable {} is not set", at.where(), name));
  return std::string(value);
}

std::string expand(std::string_view rest, const Node& at) {
  std::string result;
  bool has_other_form = false;
  for (auto start = rest.find("${"); start != npos; start = rest.find("${")) {
    const bool is_escaped = start > 0 && rest[start - 1] == '$';
    result.append(rest.substr(0, is_escaped ? start - 1 : start));
    rest.remove_prefix(start + 2);
    const auto end = is_escaped ? npos : closing_brace(rest);
    const auto value = end == npos ? std::nullopt : value_of(rest.substr(0, end), at);
    has_other_form = has_other_form || (!is_escaped && !value);
    result.append(value.value_or("${"));
    if (value) rest.remove_prefix(end + 1);
  }
  // The text is not shown, since it may be a password.
  if (has_other_form) {
    log::warning(
        "{}: a ${{...}} here is kept as text, since it is neither ${{NAME}} nor ${{NAME:-default}}; if that "
        "is meant, write $${{",
        at.where());
  }
  return result.append(rest);
}

}  // namespace

std::string expand_variables(const Node& node, IfUnset if_unset) {
  try {
    return expand(node.scalar, node);
  } catch (const UnsetVariable&) {
    if (if_unset == IfUnset::refuse) throw;
    return node.scalar;
  }
}

}  // namespace planar::app
