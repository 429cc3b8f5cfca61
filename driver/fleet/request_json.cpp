#include "driver/fleet/request_json.hpp"

#include <algorithm>

#include "driver/request/values_json.hpp"
#include "protocol/support/json_input.hpp"
#include "protocol/support/text.hpp"

namespace planar::driver {
namespace {

using protocol::Json;
using Verb = Request::Verb;

constexpr std::string_view request_id_key = "request_id";
constexpr std::string_view by_key = "by";
constexpr std::size_t most_entries = 512;

// The name is cut short because an unknown one is repeated in the result. No real command is that long.
std::string command_name(std::string_view name) {
  return text::printable(text::upper(text::trim(name).substr(0, 64)));
}

std::string single_value(std::string_view payload) {
  if (!text::trim(payload).starts_with('"')) return std::string(payload);
  const auto quoted = protocol::parse_json(payload);
  return quoted ? protocol::scalar_text(*quoted) : std::string(payload);
}

auto too_many_entries() {
  return fail(ErrorCode::invalid_request, "the request is over the limit of {} commands", most_entries);
}

Outcome<Request> parse_set(const Json& json) {
  Request request{Verb::set_all};
  for (const auto& item : json.items()) {
    if (!json.is_object() || request.entries.size() > most_entries) break;
    if (item.key() == request_id_key || item.key() == by_key) continue;
    auto command = command_name(item.key());
    if (std::ranges::count(request.entries, command, &Entry::command) > 0) {
      return fail(ErrorCode::invalid_request, "{} is given twice", text::quoted(command));
    }
    request.entries.edit().push_back({std::move(command), protocol::scalar_text(item.value())});
  }
  if (request.entries.size() > most_entries) return too_many_entries();
  if (request.entries.empty()) {
    return fail(ErrorCode::invalid_request,
                R"(a set takes a JSON object of commands, such as {{"POW":"ON","VOL":20}})");
  }
  return request;
}

Outcome<Request> parse_get(const Json& json) {
  const auto refusal =
      fail(ErrorCode::invalid_request,
           R"(a get takes nothing, a list such as ["POW","VOL"], or {{"commands":[...],"request_id":...}})");
  const Json everything = Json::array();
  const Json* commands = &json;
  if (json.is_object()) {
    const bool listed = json.contains("commands");
    if (json.size() != json.count("commands") + json.count(request_id_key) + json.count(by_key))
      return refusal;
    commands = listed ? &json.at("commands") : &everything;
  }
  if (!commands->is_array()) return refusal;
  if (commands->size() > most_entries) return too_many_entries();
  Request request;
  for (const auto& name : *commands) {
    if (!name.is_string()) return refusal;
    auto command = command_name(name.get_ref<const std::string&>());
    if (std::ranges::count(request.entries, command, &Entry::command) == 0)
      request.entries.edit().push_back({std::move(command)});
  }
  return request;
}

}  // namespace

ParsedRequest parse_request(std::span<const std::string_view> levels, std::string_view payload) {
  const bool is_get = levels.front() == "get";
  if (payload.size() > largest_payload) {
    return {fail(ErrorCode::invalid_request, "the payload is over the limit of 64 KiB")};
  }
  // Clients in C often send the NUL that ends their string.
  payload = text::trim_end(payload, std::string_view(" \t\r\n\0", 5));
  if (levels.size() > 1) {
    auto command = command_name(text::join({levels.begin() + 1, levels.end()}, "/"));
    if (is_get) return {Request{Verb::get, {{std::move(command)}}}};
    return {Request{Verb::set_one, {{std::move(command), single_value(payload)}}}};
  }
  if (is_get && text::trim(payload).empty()) return {Request{}};

  const auto json = protocol::parse_json(payload);
  if (!json) return {fail(ErrorCode::invalid_request, "{}", json.error())};
  const auto id = json->find(request_id_key);
  const auto by = json->find(by_key);
  return {is_get ? parse_get(*json) : parse_set(*json), id == json->end() ? "" : protocol::to_text(*id),
          by == json->end() || by->is_null()
              ? ""
              : text::first_characters(protocol::scalar_text(*by), longest_by)};
}

std::string result_payload(std::string_view id, std::string_view request_id, const Result& result) {
  Json json{{"id", id}, {"ok", result.ok()}};
  if (!request_id.empty()) json["request_id"] = Json::parse(request_id);
  json["values"] = values_json(result.values);
  auto& errors = json["errors"] = Json::array();
  for (const auto& [code, message, command] : result.errors) {
    errors.push_back({{"command", command.empty() ? Json{} : Json(command)},
                      {"code", name_of(code)},
                      {"message", message}});
  }
  if (!result.skipped.empty()) json["skipped"] = result.skipped;
  if (!result.pending.empty()) json["pending"] = result.pending;
  return protocol::to_text(json);
}

}  // namespace planar::driver
