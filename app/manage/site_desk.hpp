// Takes every change to the site in turn, so that none undoes another: edits from the page, reloads, and a
// `site.json` that has become readable. It lists what is wrong with the page's entries among the problems.
#pragma once

#include "app/manage/background.hpp"
#include "app/manage/edits.hpp"
#include "driver/fleet/core.hpp"

namespace planar::app {

class SiteDesk final : public driver::CoreObserver {
 public:
  // The gateway that it works for.
  struct Host {
    const Config& config;  // in force, without its displays. It changes only in a turn
    std::function<bool()> has_state_folder;
    std::function<Expected<void>(const Config&)> can_take;  // it is called on another thread
    std::function<void(Config)> take;
    protocol::HostLookup lookup = protocol::system_lookup;
  };

  // `turns` runs one at once.
  SiteDesk(driver::Core& core, Background& turns, Host host);

  // A gateway serves the page's entries only if the state directory is its own. Where the file can't be read
  // or has vanished, those that are in force stay.
  static Config with_usable_entries(Config loaded, const Config& in_force, bool has_state_folder);
  // The same for a reload, which also writes a file that has vanished anew.
  static Expected<Config> load_anew(const std::function<Expected<Config>()>& load, const Config& in_force,
                                    bool has_state_folder);

  const Config& config() const { return host_.config; }
  const protocol::HostLookup& lookup() const { return host_.lookup; }
  // Call it for each configuration that comes into force.
  void report_problems();

  enum class Mode { save, dry_run };
  void edit(std::vector<Edit> edits, Mode mode, const Caller& caller, const ResponderPtr& responder);
  // `answer` runs on another thread.
  void consult(std::function<HttpResponse(const Config&)> answer, const ResponderPtr& responder);

  void fleet_changed() override;

 private:
  struct Turn {
    HttpResponse response{};
    std::optional<Config> config{};
    std::vector<std::string> changes{};
  };

  void take_turn(std::function<Turn()> work, const std::string& by, const ResponderPtr& responder);
  void look_at_file_again();
  void show_problem(std::string_view code, std::string& shown, std::string message);

  driver::Core& core_;
  Background& turns_;
  Host host_;
  std::vector<std::pair<ResponderPtr, HttpResponse>> awaiting_effect_;
  std::string shown_fault_;
  std::string shown_failure_;
  Timer look_again_{core_.timers(), [this] { look_at_file_again(); }};
};

}  // namespace planar::app
