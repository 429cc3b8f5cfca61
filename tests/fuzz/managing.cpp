#include "app/config/config_json.hpp"
#include "app/files/yaml_document.hpp"
#include "app/manage/manage_routes.hpp"
#include "app/manage/site_documents.hpp"
#include "tests/fuzz/targets.hpp"
#include "tests/harness/cpp/scratch.hpp"
#include "tests/store/posted_steps.hpp"

namespace planar::testing {
namespace {

// No address is within its reach that a link could be opened to, so a scan or a test is always refused.
constexpr std::string_view reach_of_nothing = "[/nothing]";

app::Config managed_config(std::string_view manage, const std::string& state_dir,
                           std::string_view more = "") {
  const auto yaml = fmt::format("web: {{listen: '127.0.0.1:1', manage: {}}}\n{}", manage, more);
  return read_config(*app::parse_yaml(yaml, "saved.yaml"), "/", state_dir);
}

// A gateway whose displays have no links, and whose names are never found.
class ManagedGateway {
 public:
  ManagedGateway() { start_over(reach_of_nothing); }

  void start_over(std::string_view manage) {
    std::filesystem::remove(folder_.path("site.json"));
    take(managed_config(manage, folder_.path(""), locked));
  }

  std::optional<app::HttpResponse> ask(const app::HttpRequest& request) {
    const auto client = std::make_shared<Client>();
    if (!routes_.route(request, text::split(request.path, '/'), {{driver::Source::web}}, client))
      return std::nullopt;
    posted_.run_until(
        [&] { return threads_.turns.size() + threads_.scans.size() + threads_.tools.size() == 0; });
    require(client->response.has_value(), "every request gets a response");
    return client->response;
  }

  const app::Config& config() const { return config_; }
  app::Config restarted(std::string_view manage) const {
    return managed_config(manage, folder_.path(""), locked);
  }

 private:
  static constexpr std::string_view locked =
      "displays: [{id: fixed, address: 10.0.0.9, groups: all}]\nscenes: {night: {POW: OFF}}";

  struct Client final : app::Responder {
    void respond(app::HttpResponse given) override {
      require(!response, "a request gets no second response");
      response = std::move(given);
    }
    void wake() override {}
    void call_later(Duration, std::function<void()>) override {}

    std::optional<app::HttpResponse> response;
  };
  struct NoLine final : driver::LineRunner {
    void wake() override {}
    void wake_soon() override {}
  };

  void take(app::Config config) {
    core_.configure(config.displays, config.groups, config.agenda);
    config_ = std::move(config);
  }

  Scratch folder_;
  app::Config config_;
  PostedSteps posted_;
  app::ManageThreads threads_{posted_.post()};
  driver::Environment environment_;
  driver::Fleet fleet_{environment_, [](driver::Line&) { return std::make_unique<NoLine>(); }};
  TimerQueue timers_{[] { return Time{} + 1000h; }};
  driver::Core core_{timers_, environment_, fleet_};
  app::SiteDesk desk_{
      core_,
      threads_.turns,
      {config_, [] { return true; }, [](const app::Config&) { return Expected<void>{}; },
       std::bind_front(&ManagedGateway::take, this),
       [](const std::string&) -> Expected<std::vector<std::string>> { return fail("no such name"); }}};
  app::ManageRoutes routes_{core_, desk_, threads_, {}};
};

}  // namespace

void fuzz_site_file(std::string_view input) {
  const auto file = app::SiteFile::parse(input);
  if (!file) return;
  require(app::SiteFile::parse(file->text()).value().text() == file->text(),
          "a file that is written reads back");
  static const auto empty = managed_config("true", "/nothing");
  auto config = empty;
  take_site_file(config, {std::string(input)});
  std::size_t entries = 0;
  for (const auto kind : app::entry_kinds) entries += file->of(kind).size();
  require(entries == config.displays.size() + config.groups.size() + config.agenda->scenes.size() +
                         config.agenda->schedules.size() + config.faults.size(),
          "each entry is in force, or has a fault");
  for (const auto& display : config.displays)
    require(!display.allow_guarded && display.profile_file.empty() && display.reach->check(display.address),
            "a display is within bounds");
  require(site_document(config).contains("tags"), "the page can be given it");

  const auto exported =
      read_config(*app::parse_yaml(exported_yaml(config), "exported.yaml"), "/", "/nothing");
  // A disabled scene does nothing for a baseline, and the export has it only as a comment.
  for (auto& display : config.displays)
    std::erase_if(display.baseline, [&](const auto& id) { return !config.agenda->scene(id); });
  auto [before, after] = std::pair{config_json(config), config_json(exported)};
  for (const auto* key : {"displays", "groups", "scenes"})
    require(before[key] == after[key], "an export means the same");
}

// Each line is a request: its method, its path after api/, and its body. A tab stands for a line's end in a
// sheet.
void fuzz_site_routes(std::string_view input) {
  static ManagedGateway gateway;
  const auto connects = [](std::string_view word) {
    return word == "scan" || word == "probe" || word == "identify";
  };
  std::vector<app::HttpRequest> requests;
  while (!input.empty() && requests.size() < 4) {
    auto line = take_line(input);
    const auto take_word = [&](char end) {
      const auto word = line.substr(0, line.find(end));
      line.remove_prefix(std::min(word.size() + 1, line.size()));
      return word;
    };
    auto& request = requests.emplace_back(app::HttpRequest{.method = std::string(take_word(' '))});
    const auto target = take_word(' ');
    request.path = target.substr(0, target.find('?'));
    request.query = target.substr(std::min(request.path.size() + 1, target.size()));
    request.body = text::replace_all(line, "\t", "\n");
    request.headers["content-type"] = request.path == "site/sheet" ? "text/csv" : "application/json";
  }
  const auto manage =
      std::ranges::any_of(requests, connects, &app::HttpRequest::path) ? reach_of_nothing : "true";
  gateway.start_over(manage);
  for (const auto& request : requests) {
    const auto before = gateway.config().site_file.text;
    const auto response = gateway.ask(request);
    if (!response) continue;
    require(response->status < 500, "no request is the gateway's fault");
    require(response->content_type != "application/json" || protocol::Json::accept(response->body),
            "a body that is called JSON is JSON");
    if (gateway.config().site_file.text == before) continue;
    require(response->status == 200 && request.method != "GET",
            "only an edit that is accepted changes the site");
    const auto restarted = gateway.restarted(manage);
    require(restarted.site_file == gateway.config().site_file && restarted.faults.empty(),
            "a restart finds all of it in force");
  }
}

}  // namespace planar::testing
