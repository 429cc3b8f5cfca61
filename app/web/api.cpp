#include "app/web/api.hpp"

#include "protocol/support/text.hpp"

namespace planar::app {
namespace {

bool takes_post(const std::vector<std::string_view>& levels) {
  if (levels.size() == 3 && levels[0] == "displays" && levels[2] == "restore") return true;
  if (levels.back() != "set" && levels.back() != "get") return false;
  return levels.size() == 2 ? levels[0] == "selection"
                            : levels.size() == 3 && (levels[0] == "displays" || levels[0] == "groups");
}

}  // namespace

void Api::route(const HttpRequest& request, const Caller& caller, const ResponderPtr& responder) {
  const auto levels = text::split(std::string_view(request.path).substr(root.size()), '/');
  if (more_routes_ && more_routes_->route(request, levels, caller, responder)) return;
  if (auto refusal = refusal_of(request, levels, caller)) {
    responder->respond(std::move(*refusal));
  } else if (request.method == "GET") {
    get(request, levels, caller, responder);
  } else {
    post(request, levels, caller, responder);
  }
}

std::optional<HttpResponse> Api::refusal_of(const HttpRequest& request, const Levels& levels,
                                            const Caller& caller) const {
  if (takes_post(levels)) {
    if (request.method != "POST") return wrong_method("POST");
    if (caller.read_only && levels.back() != "get") return error_response(403, "the page is read-only");
    if (auto refusal = refusal_of_other_type(request)) return refusal;
    if (levels[0] == "groups" && !fleet_.groups().contains(levels[1])) return unknown_id("group", levels[1]);
  } else if (request.method != "GET") {
    return wrong_method("GET, HEAD");
  }
  if (levels.size() > 1 && levels[0] == "displays" && !fleet_.find(levels[1]))
    return unknown_id("display", levels[1]);
  return std::nullopt;
}

void Api::get(const HttpRequest& request, const Levels& levels, const Caller& caller,
              const ResponderPtr& responder) {
  const auto is_of_display = [&](std::string_view name) {
    return levels.size() == 3 && levels[0] == "displays" && levels[2] == name;
  };
  if (levels == Levels{"events"}) {
    responder->respond(stream_events(request, responder));
  } else if (levels == Levels{"gateway"}) {
    responder->respond(json_response(gateway_summary(feed_.facts(), core_)));
  } else if (levels == Levels{"displays"}) {
    responder->respond(list_displays());
  } else if (levels.size() == 2 && levels[0] == "displays") {
    core_.fleet().read_the_rest(levels[1], core_.timers().now());
    responder->respond(describe_display(request, levels[1]));
  } else if (levels == Levels{"schedules"}) {
    responder->respond(json_response(schedules_document(core_.automation())));
  } else if (levels == Levels{"history"}) {
    records_.history(request, caller, responder);
  } else if (levels == Levels{"report"}) {
    records_.report(request, responder);
  } else if (levels == Levels{"audit"}) {
    records_.audit(request, responder);
  } else if (is_of_display("statuses")) {
    records_.statuses(std::string(levels[1]), request, responder);
  } else if (is_of_display("backup")) {
    backups_.backup(std::string(levels[1]), request, responder);
  } else {
    responder->respond(error_response(404, "there is no such route"));
  }
}

void Api::post(const HttpRequest& request, const Levels& levels, const Caller& caller,
               const ResponderPtr& responder) {
  if (levels[0] == "selection") {
    requests_.to_selection(request, caller, responder);
  } else if (levels[2] == "restore") {
    backups_.restore(std::string(levels[1]), request, caller, responder);
  } else {
    requests_.to_id(std::string(levels[1]), request, caller, responder);
  }
}

HttpResponse Api::describe_display(const HttpRequest& request, std::string_view id) const {
  const auto& display = *fleet_.find(id);
  auto json = display_details(fleet_, display, feed_.failures());
  if (request.query != "commands=no") json["commands"] = commands_of(display);
  return json_response(json);
}

// The list goes by ids, since a reload may remove displays between two of its pieces.
HttpResponse Api::list_displays() const {
  std::deque<std::string> ids;
  for (const auto* display : fleet_.displays()) ids.push_back(display->id());
  auto more = [&fleet = fleet_, ids = std::move(ids), separator = "",
               has_ended = false]() mutable -> std::optional<std::string> {
    if (has_ended) return std::nullopt;
    std::string piece;
    for (std::size_t rows = 0; !ids.empty() && rows < EventFeed::rows_in_a_slice; ids.pop_front()) {
      const auto* display = fleet.find(ids.front());
      if (!display) continue;
      append_row(piece.append(std::exchange(separator, ",")), *display);
      ++rows;
    }
    has_ended = ids.empty();
    return has_ended ? piece + "]\n" : piece;
  };
  return {.content_type = "application/json", .body = "[", .more = std::move(more)};
}

HttpResponse Api::stream_events(const HttpRequest& request, const ResponderPtr& responder) {
  const auto wake = [client = std::weak_ptr(responder)] {
    if (const auto open = client.lock()) open->wake();
  };
  auto more =
      feed_.subscribe(wake, request.query == "tickets" ? EventFeed::Kind::page : EventFeed::Kind::plain);
  if (!more) {
    return error_response(503, fmt::format("{} browsers and programs are following this gateway already",
                                           EventFeed::most_readers));
  }
  return {.content_type = "text/event-stream", .more = std::move(more)};
}

}  // namespace planar::app
