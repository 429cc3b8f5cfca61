#include "app/web/request_routes.hpp"

#include <set>
#include <unordered_map>

#include "app/web/access.hpp"
#include "protocol/support/json_input.hpp"
#include "protocol/support/text.hpp"

namespace planar::app {
namespace {

constexpr std::size_t most_selected = 500;
// Enough for a get of everything from 20,000 displays.
constexpr std::size_t most_bytes_gathered = std::size_t{64} << 20U;
constexpr std::size_t bytes_in_a_piece = std::size_t{64} * 1024;

mqtt::ParsedRequest parse_body(std::string_view verb, std::string_view body) {
  return mqtt::parse_request(std::array{verb}, body);
}

std::size_t likely_size_of_result(const mqtt::ParsedRequest& parsed) {
  const auto entries = parsed.request ? parsed.request->entries.size() : 1;
  return parsed.request_id.size() + (entries == 0 ? 3000 : 100 + 150 * entries);
}

// The results of one request to many displays, in the order of the displays.
class Gathering {
 public:
  Gathering(const std::vector<std::string>& ids, std::shared_ptr<std::size_t> reserved, std::size_t bytes)
      : results_(ids.size()), reserved_(std::move(reserved)), bytes_(bytes) {
    for (const auto& id : ids) missing_.emplace(id, missing_.size());
    *reserved_ += bytes_;
  }
  Gathering(const Gathering&) = delete;
  ~Gathering() { *reserved_ -= bytes_; }

  // Returns whether all have come.
  bool take(std::string_view id, const std::string& result) {
    if (const auto place = missing_.extract(std::string(id))) {
      results_[place.mapped()] = result;
      return missing_.empty();
    }
    // The gateway was too busy to pass it on, and the group itself got the one result.
    results_ = {result};
    return true;
  }

  std::optional<std::string> next_piece() {
    if (sent_ == results_.size()) return std::nullopt;
    std::string piece;
    while (sent_ < results_.size() && piece.size() < bytes_in_a_piece) {
      piece += std::exchange(results_[sent_++], {});
      piece += sent_ == results_.size() ? "]\n" : ",";
    }
    return piece;
  }

 private:
  std::unordered_map<std::string, std::size_t> missing_;  // each with its place
  std::vector<std::string> results_;
  std::size_t sent_ = 0;
  std::shared_ptr<std::size_t> reserved_;
  std::size_t bytes_;
};

}  // namespace

void RequestRoutes::to_display(const std::string& id, std::string_view verb, std::string_view body,
                               const ResponderPtr& responder) {
  router_.submit(id, parse_body(verb, body), [responder](std::string_view, const std::string& result) {
    responder->respond({200, "application/json", result + '\n'});
  });
}

void RequestRoutes::to_group(const std::string& id, std::string_view verb, std::string_view body,
                             const ResponderPtr& responder) {
  auto parsed = parse_body(verb, body);
  if (auto on_result = gather(fleet_.groups().at(id), parsed, responder))
    router_.submit(id, std::move(parsed), std::move(on_result));
}

void RequestRoutes::to_selection(std::string_view verb, std::string_view body,
                                 const ResponderPtr& responder) {
  const auto json = protocol::parse_json(body).value_or(nullptr);
  const auto listed = json.contains("displays") ? json.at("displays") : protocol::Json{};
  if (json.size() != 2 || !json.contains("request") || !listed.is_array() || listed.empty() ||
      !std::ranges::all_of(listed, &protocol::Json::is_string)) {
    responder->respond(
        error_response(400, R"(this takes JSON like {"displays": ["lobby"], "request": {"POW": "OFF"}})"));
    return;
  }
  if (listed.size() > most_selected) {
    responder->respond(
        error_response(413, fmt::format("a selection may have {} displays at most", most_selected)));
    return;
  }
  std::vector<std::string> ids;
  std::set<std::string> seen;
  for (const auto& id : listed.get<std::vector<std::string>>()) {
    if (!fleet_.find(id)) {
      responder->respond(
          error_response(404, fmt::format("there is no display {}, so nothing was sent", text::quoted(id))));
      return;
    }
    if (seen.insert(id).second) ids.push_back(id);
  }
  const auto parsed = parse_body(verb, protocol::to_text(json.at("request")));
  if (const auto on_result = gather(ids, parsed, responder)) {
    for (const auto& id : ids) router_.submit(id, parsed, on_result);
  }
}

mqtt::RequestRouter::OnResult RequestRoutes::gather(const std::vector<std::string>& ids,
                                                    const mqtt::ParsedRequest& parsed,
                                                    const ResponderPtr& responder) {
  const auto bytes = ids.size() * likely_size_of_result(parsed);
  if (bytes + *bytes_reserved_ > most_bytes_gathered) {
    responder->respond(
        bytes > most_bytes_gathered
            ? error_response(413, "the results would be too large; ask for less, or ask fewer displays")
            : error_response(503, "too many results are awaited; try again later"));
    return {};
  }
  return [responder, gathering = std::make_shared<Gathering>(ids, bytes_reserved_, bytes)](
             std::string_view id, const std::string& result) {
    if (gathering->take(id, result))
      responder->respond({.content_type = "application/json", .body = "[", .more = [gathering] {
                            return gathering->next_piece();
                          }});
  };
}

}  // namespace planar::app
