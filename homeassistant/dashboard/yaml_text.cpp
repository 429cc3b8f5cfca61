#include "homeassistant/dashboard/yaml_text.hpp"

#include <algorithm>
#include <array>

#include <yaml-cpp/emitter.h>

namespace planar::homeassistant {
namespace {

// yaml-cpp leaves `on` and `12:30` bare, which Home Assistant's YAML 1.1 takes for a boolean and a number.
bool is_safe_without_quotes(std::string_view text) {
  constexpr std::array keywords{"yes", "no", "on", "off", "true", "false", "null", "y", "n"};
  return !text.empty() && text.front() >= 'a' && text.front() <= 'z' &&
         text.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789_.-") == std::string_view::npos &&
         std::ranges::find(keywords, text) == keywords.end();
}

void emit_string(YAML::Emitter& out, const std::string& text) {
  if (!is_safe_without_quotes(text)) out << YAML::DoubleQuoted;
  out << text;
}

void emit(YAML::Emitter& out, const protocol::Json& tree) {
  if (tree.is_structured() && tree.empty()) out << YAML::Flow;
  if (tree.is_object()) {
    out << YAML::BeginMap;
    for (const auto& [key, value] : tree.items()) {
      emit_string(out, key);
      emit(out, value);
    }
    out << YAML::EndMap;
  } else if (tree.is_array()) {
    out << YAML::BeginSeq;
    for (const auto& item : tree) emit(out, item);
    out << YAML::EndSeq;
  } else if (tree.is_string()) {
    emit_string(out, tree.get<std::string>());
  } else {
    out << tree.dump();
  }
}

}  // namespace

std::string yaml_text(const protocol::Json& tree) {
  YAML::Emitter out;
  emit(out, tree);
  return std::string(out.c_str()) + '\n';
}

}  // namespace planar::homeassistant
