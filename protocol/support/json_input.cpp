#include "protocol/support/json_input.hpp"

#include <algorithm>
#include <set>
#include <stdexcept>
#include <vector>

#include "protocol/support/text.hpp"

namespace planar::protocol {
namespace {

std::string without_exception_name(std::string_view message) {
  const auto end = message.find("] ");
  return text::printable(message.substr(end == std::string_view::npos ? 0 : end + 2, 200));
}

}  // namespace

Expected<Json> parse_json(std::string_view text, JsonLimits limits) {
  using Event = Json::parse_event_t;
  std::vector<std::set<std::string>> keys;
  int values = 0;
  const auto check = [&](int depth, Event event, const Json& parsed) {
    if ((event == Event::object_start || event == Event::array_start) && depth >= limits.deepest) {
      throw std::length_error(fmt::format("nested more than {} deep", limits.deepest));
    }
    if (++values > limits.most_values)
      throw std::length_error(fmt::format("over the limit of {} values", limits.most_values));
    if (event == Event::object_start) keys.emplace_back();
    if (event == Event::object_end) keys.pop_back();
    if (event != Event::key) return true;
    const auto& key = parsed.get_ref<const std::string&>();
    if (!keys.back().insert(key).second) throw std::invalid_argument(text::quoted(key) + " is given twice");
    if (keys.back().size() > limits.most_keys)
      throw std::length_error(fmt::format("an object is over the limit of {} keys", limits.most_keys));
    return true;
  };
  try {
    return Json::parse(text, check);
  } catch (const Json::exception& error) {
    return fail("not valid JSON: {}", without_exception_name(error.what()));
  } catch (const std::logic_error& error) {
    return fail("JSON that can't be used: {}", error.what());
  }
}

std::string to_text(const Json& json, int indent) {
  return json.dump(indent, ' ', false, Json::error_handler_t::replace);
}

void append_string(std::string& json, std::string_view text) {
  const auto is_plain = [](char c) { return c >= ' ' && c <= '~' && c != '"' && c != '\\'; };
  if (std::ranges::all_of(text, is_plain)) {
    json.append(1, '"').append(text).append(1, '"');
  } else {
    json += to_text(text);
  }
}

std::string scalar_text(const Json& json) {
  return json.is_string() ? json.get<std::string>() : to_text(json);
}

}  // namespace planar::protocol
