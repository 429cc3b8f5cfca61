#include "app/service/service.hpp"

#include <csignal>
#include <cstdlib>
#include <new>
#include <utility>

#include <boost/asio/io_context.hpp>
#include <boost/asio/signal_set.hpp>

#include "app/files/variables.hpp"
#include "app/service/gateway.hpp"
#include "app/service/system.hpp"
#include "protocol/support/log.hpp"
#include "protocol/support/text.hpp"

namespace planar::app {
namespace {

// The gateway promises to exit within 2 s of a signal. It gets the first of these times to disconnect
// cleanly, and after the second the process is ended whatever it is doing.
constexpr Duration time_to_say_goodbye = 1200ms;
constexpr Duration time_to_exit = 1700ms;

// systemd drops a notification of over 4 KiB, and with it the READY=1 that ends the reload. A byte that
// can't be printed becomes three.
constexpr std::size_t longest_cause_of_refusal = 1000;

std::string describe_refusal(std::string_view cause) {
  return fmt::format("the reload was refused, and the old configuration stays in force: {}{}",
                     text::printable(cause.substr(0, longest_cause_of_refusal)),
                     cause.size() > longest_cause_of_refusal ? "..." : "");
}

class Service {
 public:
  Service(const LoadConfig& load, std::vector<std::string> doctor_options)
      : load_(load), gateway_(io_, load(), std::move(doctor_options)) {}

  void run() {
    await_signal();
    feed_watchdog();
    notify_systemd("READY=1");
    io_.run();
  }

 private:
  void await_signal() {
    signals_.async_wait([this](const boost::system::error_code&, int signal) {
      if (signal == SIGHUP) {
        reload();
        await_signal();
      } else {
        stop();
      }
    });
  }

  // The file is read on another thread, so that a large one holds up no display.
  void reload() {
    reload_again_ = std::exchange(is_loading_, true);
    if (reload_again_) return;
    notify_reloading();
    const auto load = [&load_config = load_]() -> Expected<Config> {
      Expected<Config> config = fail("unread");
      try {
        config = load_config();
      } catch (const UnsetVariable& error) {
        config = fail("{}; a new variable needs a restart", error.what());
      } catch (const std::bad_alloc&) {
        config = fail("there is not enough memory to read the file");
      } catch (const std::exception& error) {
        config = fail("{}", error.what());
      }
      // The parsed file is most of what a reload frees, and returning it takes too long for the event loop.
      release_free_memory();
      return config;
    };
    gateway_.load_in_turn(load, std::bind_front(&Service::finish_reload, this));
  }

  void finish_reload(Expected<Config> config) {
    is_loading_ = false;
    if (stopping_) return;
    std::string refusal;
    try {
      gateway_.reload(or_refuse(std::move(config)));
      log::info("the configuration was reloaded");
    } catch (const UsageError& error) {
      log::error("{}; the old configuration stays in force", error.what());
      refusal = describe_refusal(error.what());
      gateway_.report_refused_reload(refusal);
      release_free_memory();
    }
    notify_reloaded(refusal);
    if (reload_again_) reload();
  }

  void stop() {
    stopping_ = true;
    log::info("stopping");
    notify_systemd("STOPPING=1");
    exit_at_the_latest(time_to_exit, EXIT_SUCCESS);
    give_up_.set_in(time_to_say_goodbye);
    gateway_.stop([this] { io_.stop(); });
  }

  // The watchdog is fed from the event loop, so that systemd finds out if that hangs.
  void feed_watchdog() {
    const auto interval = watchdog_interval();
    if (!interval) return;
    notify_systemd("WATCHDOG=1");
    watchdog_.set_in(*interval);
  }

  const LoadConfig& load_;
  boost::asio::io_context io_{1};
  boost::asio::signal_set signals_{io_, SIGTERM, SIGINT, SIGHUP};
  Gateway gateway_;
  Alarm watchdog_{io_, [this] { feed_watchdog(); }};
  Alarm give_up_{io_, [this] { io_.stop(); }};
  bool is_loading_ = false;
  bool reload_again_ = false;
  bool stopping_ = false;
};

}  // namespace

void run_service(const LoadConfig& load, std::vector<std::string> doctor_options) {
  keep_free_memory_releasable();
  mqtt::prepare_paho();
  std::signal(SIGPIPE, SIG_IGN);
  Service(load, std::move(doctor_options)).run();
}

}  // namespace planar::app
