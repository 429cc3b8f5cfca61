#include "app/web/request_routes.hpp"

#include <set>
#include <unordered_map>

#include "app/web/documents.hpp"
#include "protocol/support/json_input.hpp"
#include "protocol/support/text.hpp"

namespace planar::app {
namespace {

// Enough for a get of everything from 20,000 displays.
constexpr std::size_t most_bytes_gathered = std::size_t{64} << 20U;
constexpr std::size_t bytes_in_a_piece = std::size_t{64} * 1024;

driver::ParsedRequest parse_body(const HttpRequest& request, std::string_view body) {
  return driver::parse_request(std::array{std::string_view(request.path).substr(request.path.rfind('/') + 1)},
                               body);
}

std::size_t likely_size_of_result(const driver::ParsedRequest& parsed) {
  const auto entries = parsed.request ? parsed.request->entries.size() : 1;
  return parsed.request_id.size() + (entries == 0 ? 3000 : 100 + 150 * entries);
}

// The results of one request to many displays: as a list in the order of the displays, or as lines in the
// order in which they come.
class Gathering {
 public:
  Gathering(const std::vector<std::string>& ids, bool as_lines, std::shared_ptr<std::size_t> reserved,
            std::size_t bytes)
      : results_(as_lines ? 0 : ids.size()),
        as_lines_(as_lines),
        reserved_(std::move(reserved)),
        bytes_(bytes) {
    for (const auto& id : ids) missing_.emplace(id, missing_.size());
    *reserved_ += bytes_;
  }
  Gathering(const Gathering&) = delete;
  ~Gathering() { *reserved_ -= bytes_; }

  bool has_all() const { return missing_.empty(); }
  bool is_sent() const { return has_all() && sent_ == results_.size(); }

  void take(std::string_view id, const std::string& result) {
    const auto place = missing_.extract(std::string(id));
    if (!place) {
      // The gateway was too busy to pass it on, and the group itself got the one result.
      missing_.clear();
      results_ = {result};
    } else if (as_lines_) {
      results_.push_back(result);
    } else {
      results_[place.mapped()] = result;
    }
  }

  std::optional<std::string> next_piece() {
    if (is_sent()) return std::nullopt;
    std::string piece = sent_ == 0 && !as_lines_ ? "[" : "";
    while (sent_ < results_.size() && piece.size() < bytes_in_a_piece) {
      piece += std::exchange(results_[sent_++], {});
      piece += as_lines_ ? "\n" : is_sent() ? "]\n" : ",";
    }
    return piece;
  }

 private:
  std::unordered_map<std::string, std::size_t> missing_;  // each with its place
  std::vector<std::string> results_;
  bool as_lines_;
  std::size_t sent_ = 0;
  std::shared_ptr<std::size_t> reserved_;
  std::size_t bytes_;
};

}  // namespace

void RequestRoutes::to_id(const std::string& id, const HttpRequest& request, const Caller& caller,
                          const ResponderPtr& responder) {
  const auto group = fleet_.groups().find(id);
  const std::vector alone{id};
  carry_out({.source = caller.origin.source,
             .by = caller.origin.by,
             .id = id,
             .parsed = parse_body(request, request.body)},
            group == fleet_.groups().end() ? alone : group->second, request, responder);
}

void RequestRoutes::to_selection(const HttpRequest& request, const Caller& caller,
                                 const ResponderPtr& responder) {
  const auto json = protocol::parse_json(request.body).value_or(nullptr);
  const auto listed = json.contains("displays") ? json.at("displays") : protocol::Json{};
  if (json.size() != 2 || !json.contains("request") || !listed.is_array() || listed.empty() ||
      !std::ranges::all_of(listed, &protocol::Json::is_string)) {
    responder->respond(
        error_response(400, R"(this takes JSON like {"displays": ["lobby"], "request": {"POW": "OFF"}})"));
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
  carry_out({.source = caller.origin.source,
             .by = caller.origin.by,
             .selection = ids,
             .parsed = parse_body(request, protocol::to_text(json.at("request")))},
            ids, request, responder);
}

void RequestRoutes::carry_out(driver::Order order, const std::vector<std::string>& ids,
                              const HttpRequest& request, const ResponderPtr& responder) {
  order.arrived = request.arrived;
  if (request.headers.contains("x-ticket")) {
    hand_over(std::move(order), ids.size(), request, *responder);
    return;
  }
  const OnResult respond = [responder](std::string_view, const std::string& result) {
    responder->respond({200, "application/json", result + '\n'});
  };
  auto on_result = fleet_.find(order.id) ? respond : gather(ids, order.parsed, request, responder);
  if (!on_result) return;
  order.on_result = [request_id = order.parsed.request_id, on_result = std::move(on_result)](
                        std::string_view id, const driver::Result& result) {
    on_result(id, driver::result_payload(id, request_id, result));
  };
  core_.submit(std::move(order));
}

void RequestRoutes::hand_over(driver::Order order, std::size_t displays, const HttpRequest& request,
                              Responder& responder) {
  const auto ticket = Ticket::parse(request.header("x-ticket"));
  if (auto response =
          ticket ? tickets_.open(*ticket, displays) : error_response(400, "X-Ticket is not a ticket")) {
    responder.respond(std::move(*response));
    return;
  }
  // So the last click on a control takes the place of one that is still waiting.
  if (auto& asked = order.parsed.request;
      asked && asked->verb == driver::Request::Verb::set_all && asked->entries.size() == 1)
    asked->verb = driver::Request::Verb::set_one;
  order.on_result = [&tickets = tickets_, &fleet = fleet_, ticket_id = ticket->id, displays,
                     group = fleet_.find(order.id) ? std::nullopt : std::optional{order.id}](
                        std::string_view id, const driver::Result& result) {
    // A gateway that is too busy gives the group itself one result for all.
    const bool is_for_all = id == group;
    tickets.add_result(ticket_id, result_for_page(ticket_id, is_for_all ? "" : id, fleet.find(id), result),
                       is_for_all ? displays : 1);
  };
  core_.submit(std::move(order));
  responder.respond(Tickets::accepted());
}

RequestRoutes::OnResult RequestRoutes::gather(const std::vector<std::string>& ids,
                                              const driver::ParsedRequest& parsed, const HttpRequest& request,
                                              const ResponderPtr& responder) {
  const auto bytes = ids.size() * likely_size_of_result(parsed);
  if (bytes + *bytes_reserved_ > most_bytes_gathered) {
    responder->respond(
        bytes > most_bytes_gathered
            ? error_response(413, "the results would be too large; ask for less, or ask fewer displays")
            : error_response(503, "too many results are awaited; try again later"));
    return {};
  }
  const bool as_lines = request.header("accept") == json_lines;
  const auto gathering = std::make_shared<Gathering>(ids, as_lines, bytes_reserved_, bytes);
  const MoreBody more = [gathering] { return gathering->next_piece(); };
  if (as_lines) responder->respond({.content_type = std::string(json_lines), .more = more});
  return [responder, gathering, more, as_lines](std::string_view id, const std::string& result) {
    gathering->take(id, result);
    if (as_lines) responder->wake();
    if (as_lines || !gathering->has_all()) return;
    HttpResponse response{.content_type = "application/json", .body = more().value()};
    if (!gathering->is_sent()) response.more = more;
    responder->respond(std::move(response));
  };
}

}  // namespace planar::app
