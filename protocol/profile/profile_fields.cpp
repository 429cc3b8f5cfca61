#include "protocol/profile/profile_fields.hpp"

#include <algorithm>

#include "protocol/support/text.hpp"

namespace planar::protocol {
namespace {

bool is_one_line(const std::string& line) {
  return !text::trim(line).empty() && text::printable(line) == line;
}
bool is_text(const Json& value) { return value.is_string() && is_one_line(value.get<std::string>()); }

}  // namespace

ProfileFields::ProfileFields(const Json& object, std::string where)
    : object_(object), where_(std::move(where)) {
  if (!object.is_object()) refuse("must be a JSON object");
}

const Json& ProfileFields::required(const std::string& key) {
  if (!has(key)) refuse(fmt::format("\"{}\" is missing", key));
  used_.insert(key);
  return object_.at(key);
}

std::string ProfileFields::text(const std::string& key) {
  const auto& value = required(key);
  if (!is_text(value)) refuse(fmt::format("\"{}\" must be one line of text", key));
  return value.get<std::string>();
}

std::string ProfileFields::text_or(const std::string& key, const std::string& otherwise) {
  return has(key) ? text(key) : otherwise;
}

bool ProfileFields::flag(const std::string& key) {
  if (!has(key)) return false;
  const auto& value = required(key);
  if (!value.is_boolean()) refuse(fmt::format("\"{}\" must be true or false", key));
  return value.get<bool>();
}

int ProfileFields::number(const std::string& key, int low, int high) {
  return number_in(required(key), key, low, high);
}

int ProfileFields::number_in(const Json& value, const std::string& key, int low, int high) const {
  if (!value.is_number_integer() || value.get<double>() < low || value.get<double>() > high) {
    refuse(fmt::format("{} must be a whole number from {} to {}", text::quoted(key), low, high));
  }
  return value.get<int>();
}

std::vector<std::string> ProfileFields::texts(const std::string& key) {
  if (!has(key)) return {};
  const auto& value = required(key);
  if (!value.is_array() || !std::ranges::all_of(value, is_text)) {
    refuse(fmt::format("\"{}\" must be a list of texts", key));
  }
  return value.get<std::vector<std::string>>();
}

std::vector<Option> ProfileFields::options(const std::string& key) {
  const auto& value = required(key);
  if (!value.is_object() || value.empty()) refuse(fmt::format("\"{}\" must give each label its byte", key));
  std::vector<Option> options;
  std::set<std::string> labels;
  std::set<int> bytes;
  for (const auto& item : value.items()) {
    const auto& label = item.key();
    const int byte = number_in(item.value(), label, 0, 255);
    const auto compared = text::canonical_number(label).value_or(text::comparison_key(label));
    // `None` is reserved: it is the state that is published for a byte which has no label.
    if (!is_one_line(label) || text::unquote(label) != label || compared.empty() || label == "None") {
      refuse(fmt::format("{} can't be a label", text::quoted(label)));
    }
    if (!labels.insert(compared).second || !bytes.insert(byte).second) {
      refuse(fmt::format("{} repeats another label or its byte", text::quoted(label)));
    }
    options.push_back({label, static_cast<std::uint8_t>(byte)});
  }
  return options;
}

void ProfileFields::refuse_other_keys() const {
  for (const auto& item : object_.items()) {
    if (!used_.contains(item.key())) refuse(fmt::format("{} is not a key here", text::quoted(item.key())));
  }
}

void ProfileFields::refuse(const std::string& problem) const { throw ProfileError(where_ + ": " + problem); }

}  // namespace planar::protocol
