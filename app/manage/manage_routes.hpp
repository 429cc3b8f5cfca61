// The routes that `web.manage` turns on. Each is a row in one table.
#pragma once

#include "app/manage/scan_desk.hpp"
#include "app/manage/site_desk.hpp"

namespace planar::app {

// They must outlive the routes, and the configuration must outlive them.
struct ManageThreads {
  static constexpr std::size_t most_tools_at_once = 6;

  explicit ManageThreads(const Background::Post& post)
      : turns(post, 1), scans(post, 1), tools(post, most_tools_at_once) {}

  Background turns;
  Background scans;
  Background tools;
};

class ManageRoutes final : public MoreRoutes {
 public:
  // `doctor_options` are those that give `doctor` this gateway's broker.
  ManageRoutes(driver::Core& core, SiteDesk& desk, ManageThreads& threads,
               std::vector<std::string> doctor_options)
      : core_(core),
        desk_(desk),
        tools_(threads.tools),
        scans_(core.timers(), threads.scans),
        doctor_options_(std::move(doctor_options)) {}

  bool route(const HttpRequest& request, const std::vector<std::string_view>& levels, const Caller& caller,
             const ResponderPtr& responder) override;

 private:
  struct Call;
  struct Route;

  static const std::vector<Route>& routes();
  std::optional<HttpResponse> refusal_of(const Route& route, Call& call) const;

  void get_site(const Call& call);
  void edit_many(const Call& call);
  void get_entry(const Call& call);
  void edit_entry(const Call& call);
  void get_settings(const Call& call);
  void get_export(const Call& call);
  void preview(const Call& call);
  void suggest(const Call& call);
  void scan(const Call& call);
  void cancel_scan(const Call& call);
  void test(const Call& call);
  void identify(const Call& call);
  void get_home_assistant(const Call& call);
  void doctor(const Call& call);

  void submit(std::vector<Edit> edits, const Call& call);
  void run_tool(std::function<HttpResponse()> tool, const Call& call);
  std::shared_ptr<Finder> make_finder() const;

  driver::Core& core_;
  SiteDesk& desk_;
  Background& tools_;
  ScanDesk scans_;
  std::vector<std::string> doctor_options_;
};

}  // namespace planar::app
