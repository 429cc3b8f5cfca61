// The subcommands and their options. Each returns the exit code, or throws UsageError.
#pragma once

#include <map>
#include <string>
#include <vector>

namespace planar::app {

// One display, named on the command line.
struct Target {
  std::string address{};
  std::map<std::string, std::string> keys{};  // of a display in the configuration; empty where not given
  bool trailing_cr = false;
  bool force = false;
};

// A configuration file, or just enough flags to stand in for one.
struct ConfigSource {
  std::string file{};
  std::string broker{};
  std::vector<std::string> displays{};  // ID=ADDRESS
  std::string name = "trial";
  std::string base_topic{};
};

struct Simulation {
  std::string model{};
  std::string profile{};
  std::string listen{};
  std::string pty{};
  int count = 1;
  int baud = 0;
  std::vector<int> monitor_ids{};
  bool standby = false;
  std::string warm_up = "2s";
  std::vector<std::string> faults{};
};

enum class Format { text, json, markdown };

int run_gateway(const ConfigSource& source);
int check_config(const ConfigSource& source, Format format);
int get_values(const Target& target, const std::vector<std::string>& commands, Format format);
int set_value(const Target& target, const std::string& command, const std::vector<std::string>& words,
              Format format);
int probe_display(const Target& target, bool with_report, Format format);
int print_backup(const Target& target);
int restore_backup(const Target& target, const std::string& file, bool dry_run, Format format);
int list_commands(const std::string& model, const std::string& profile, Format format);
int print_status(const ConfigSource& source, Format format);
int examine_broker(const ConfigSource& source, Format format);
// `part` is empty for both.
int print_home_assistant_yaml(const ConfigSource& source, const std::string& part);
int simulate(const Simulation& simulation);

}  // namespace planar::app
