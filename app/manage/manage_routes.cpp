#include "app/manage/manage_routes.hpp"

#include "app/config/home_assistant_origin.hpp"
#include "app/manage/own_doctor.hpp"
#include "app/manage/sheet_preview.hpp"
#include "app/manage/site_documents.hpp"
#include "app/manage/suggestions.hpp"
#include "homeassistant/dashboard/dashboard.hpp"
#include "protocol/support/log.hpp"
#include "protocol/support/percent_encoding.hpp"
#include "protocol/support/text.hpp"

namespace planar::app {
namespace {

HttpResponse yaml_response(std::string yaml) {
  return {200, "application/yaml; charset=utf-8", std::move(yaml)};
}

HttpResponse needs_a_broker() {
  return error_response(409, "this needs a broker, and the configuration has no `mqtt`");
}

}  // namespace

struct ManageRoutes::Call {
  const HttpRequest& request;
  const Caller& caller;
  const ResponderPtr& responder;
  EntryName entry{};
  Parameters parameters{};
  protocol::Json body{};
};

struct ManageRoutes::Route {
  enum class Body { none, keys, edits, sheet };

  std::string_view method;
  std::string_view path;
  void (ManageRoutes::*handle)(const Call&);
  Body body = Body::none;
  std::vector<std::string> parameters{};
};

const std::vector<ManageRoutes::Route>& ManageRoutes::routes() {
  using enum Route::Body;
  static const std::vector<Route> table{
      {"GET", "site", &ManageRoutes::get_site},
      {"POST", "site", &ManageRoutes::edit_many, edits, {"dry_run"}},
      {"GET", "site/ENTRY", &ManageRoutes::get_entry},
      {"PUT", "site/ENTRY", &ManageRoutes::edit_entry, keys, {"dry_run"}},
      {"DELETE", "site/ENTRY", &ManageRoutes::edit_entry, none, {"dry_run"}},
      {"GET", "site/settings", &ManageRoutes::get_settings},
      {"GET", "site/export", &ManageRoutes::get_export},
      {"POST", "site/sheet", &ManageRoutes::preview, sheet, {"encoding"}},
      {"GET", "scan", &ManageRoutes::suggest},
      {"POST", "scan", &ManageRoutes::scan, keys},
      {"DELETE", "scan", &ManageRoutes::cancel_scan},
      {"POST", "probe", &ManageRoutes::test, keys},
      {"POST", "identify", &ManageRoutes::identify, keys},
      {"GET", "homeassistant", &ManageRoutes::get_home_assistant, none, {"only"}},
      {"POST", "doctor", &ManageRoutes::doctor, keys},
  };
  return table;
}

bool ManageRoutes::route(const HttpRequest& request, const std::vector<std::string_view>& levels,
                         const Caller& caller, const ResponderPtr& responder) {
  Call call{request, caller, responder};
  auto path = text::join({levels.begin(), levels.end()}, "/");
  if (const auto kind =
          levels.size() == 3 && levels[0] == "site" ? entry_kind_named(levels[1]) : std::nullopt) {
    call.entry = {*kind, text::percent_decoded(levels[2])};
    path = "site/ENTRY";
  } else if (path == "site/ENTRY") {
    return false;
  }
  std::vector<std::string> methods;
  for (const auto& each : routes()) {
    if (each.path != path) continue;
    methods.emplace_back(each.method);
    if (each.method != request.method) continue;
    if (auto refusal = refusal_of(each, call)) {
      responder->respond(std::move(*refusal));
    } else {
      (this->*each.handle)(call);
    }
    return true;
  }
  if (!methods.empty()) {
    responder->respond(wrong_method(text::join(methods)));
  } else if (levels.size() > 1 && levels[0] == "site") {
    responder->respond(
        error_response(404, "there is no such route; the site has displays, groups, scenes and schedules"));
    return true;
  }
  return !methods.empty();
}

std::optional<HttpResponse> ManageRoutes::refusal_of(const Route& route, Call& call) const {
  const auto& request = call.request;
  if (!desk_.config().is_managed())
    return error_response(403, "this needs `web.manage` in the configuration");
  if (route.method != "GET" && call.caller.read_only) return error_response(403, "the page is read-only");
  if (route.method != "GET" && request.arrived != never &&
      core_.timers().now() - request.arrived >= driver::longest_wait)
    return error_response(503, driver::expiry().message);
  auto parameters = parse_query(request.query, route.parameters);
  if (!parameters) return error_response(400, parameters.error());
  call.parameters = std::move(*parameters);
  if (route.body == Route::Body::none) return std::nullopt;
  if (auto refusal =
          refusal_of_other_type(request, route.body == Route::Body::sheet ? "text/csv" : "application/json"))
    return refusal;
  if (route.body != Route::Body::keys) return std::nullopt;
  // Within site.json, an entry is two levels down.
  auto body = protocol::parse_json(request.body, {.deepest = 5});
  if (!body) return error_response(400, body.error());
  call.body = std::move(*body);
  return std::nullopt;
}

void ManageRoutes::get_site(const Call& call) {
  desk_.consult(
      [](const Config& config) {
        auto response = json_response(site_document(config));
        response.headers["ETag"] = tag_of(config.site_file.text);
        return response;
      },
      call.responder);
}

void ManageRoutes::get_entry(const Call& call) {
  desk_.consult(
      [entry = call.entry](const Config& config) {
        const auto site = site_document(config);
        for (const auto& [key, keys] : site[std::string(name_of(entry.kind))].items()) {
          if ((entry.kind == EntryKind::displays ? protocol::scalar_text(keys["id"]) : key) != entry.id)
            continue;
          auto response = json_response(keys);
          if (site["tags"].contains(entry.path()))
            response.headers["ETag"] = site["tags"][entry.path()].get<std::string>();
          return response;
        }
        return error_response(404, entry.words() + " is not there");
      },
      call.responder);
}

void ManageRoutes::edit_entry(const Call& call) {
  const auto& request = call.request;
  Edit edit{call.entry};
  if (request.method == "PUT") edit.keys = call.body;
  if (request.header("if-none-match") == "*") edit.if_match = "";
  if (!request.header("if-match").empty()) edit.if_match = request.header("if-match");
  submit({std::move(edit)}, call);
}

void ManageRoutes::edit_many(const Call& call) {
  if (auto edits = parse_edits(call.request.body)) {
    submit(std::move(*edits), call);
  } else {
    call.responder->respond(error_response(400, edits.error()));
  }
}

void ManageRoutes::submit(std::vector<Edit> edits, const Call& call) {
  if (const auto switches = parse_switches(call.request, {"dry_run"})) {
    desk_.edit(std::move(edits), switches->empty() ? SiteDesk::Mode::save : SiteDesk::Mode::dry_run,
               call.caller, call.responder);
  } else {
    call.responder->respond(error_response(400, switches.error()));
  }
}

void ManageRoutes::get_settings(const Call& call) {
  desk_.consult([](const Config& config) { return json_response(lasting_settings_document(config)); },
                call.responder);
}

void ManageRoutes::get_export(const Call& call) {
  desk_.consult(
      [](const Config& config) {
        const auto& [text, failure] = config.site_file;
        return text.empty() && !failure.empty() ? error_response(503, failure)
                                                : yaml_response(exported_yaml(config));
      },
      call.responder);
}

void ManageRoutes::preview(const Call& call) {
  const auto encoding = call.parameters.contains("encoding") ? call.parameters.at("encoding") : "";
  desk_.consult([bytes = call.request.body, encoding, lookup = desk_.lookup()](
                    const Config& config) { return preview_sheet(config, bytes, encoding, lookup); },
                call.responder);
}

void ManageRoutes::suggest(const Call& call) {
  run_tool(
      [web = *desk_.config().web, request = call.request, finder = make_finder()] {
        auto ports = serial_ports_to_suggest(*web.manage);
        std::erase_if(ports, [&](const std::string& path) { return finder->is_using({path}); });
        return json_response({{"networks", networks_to_suggest(web, request)}, {"serial_ports", ports}});
      },
      call);
}

void ManageRoutes::scan(const Call& call) {
  scans_.start(make_finder(), call.body, call.request, call.responder);
}

void ManageRoutes::cancel_scan(const Call& call) {
  call.responder->respond(json_response({{"cancelled", scans_.cancel()}}));
}

void ManageRoutes::test(const Call& call) {
  run_tool([finder = make_finder(), body = call.body] { return finder->test(body); }, call);
}

void ManageRoutes::identify(const Call& call) {
  run_tool([finder = make_finder(), body = call.body] { return finder->identify(body); }, call);
}

void ManageRoutes::get_home_assistant(const Call& call) {
  using homeassistant::YamlPart;
  static const std::map<std::string, YamlPart> parts{
      {"", YamlPart::both}, {"dashboard", YamlPart::dashboard}, {"media-players", YamlPart::media_players}};
  const auto part = parts.find(call.parameters.contains("only") ? call.parameters.at("only") : "");
  if (part == parts.end() || !desk_.config().has_broker()) {
    call.responder->respond(part == parts.end()
                                ? error_response(400, "only must be dashboard or media-players")
                                : needs_a_broker());
    return;
  }
  desk_.consult(
      [part = part->second](Config config) {
        const log::Capture unheard;
        take_site_file(config, config.site_file);
        return yaml_response(
            homeassistant::dashboard_yaml(origin_of(config), config.displays, part, config.groups));
      },
      call.responder);
}

void ManageRoutes::doctor(const Call& call) {
  if (desk_.config().has_broker()) {
    run_tool(std::bind_front(run_doctor, doctor_options_), call);
  } else {
    call.responder->respond(needs_a_broker());
  }
}

// None waits for a turn, since a key must not be pressed late.
void ManageRoutes::run_tool(std::function<HttpResponse()> tool, const Call& call) {
  if (tools_.size() >= ManageThreads::most_tools_at_once) {
    call.responder->respond(error_response(503, "too many tests are under way; try again in a moment"));
    return;
  }
  tools_.add([tool = std::move(tool)] { return Expected<HttpResponse>(tool()); },
             [responder = call.responder](Expected<HttpResponse> response) {
               responder->respond(response ? std::move(*response) : error_response(503, response.error()));
             });
}

std::shared_ptr<Finder> ManageRoutes::make_finder() const {
  return std::make_shared<Finder>(core_.fleet(), desk_.config(), desk_.lookup());
}

}  // namespace planar::app
