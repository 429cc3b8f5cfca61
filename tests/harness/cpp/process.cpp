#include "tests/harness/cpp/process.hpp"

#include <csignal>

#include <fcntl.h>
#include <gtest/gtest.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include "protocol/support/text.hpp"
#include "tests/harness/cpp/samples.hpp"
#include "tests/harness/cpp/waiting.hpp"

namespace planar::testing {

Process::Process(Words command) : command_(std::move(command)) {
  std::vector<char*> arguments(command_.size() + 1);
  std::ranges::transform(command_, arguments.begin(), [](std::string& word) { return word.data(); });
  const auto output_file = files_.write("output", "");
  const auto log_file = files_.write("log", "");

  pid_ = ::fork();
  if (pid_ < 0) throw std::system_error(errno, std::generic_category(), "fork");
  if (pid_ > 0) return;
  ::prctl(PR_SET_PDEATHSIG, SIGKILL);
  ::dup2(::open("/dev/null", O_RDONLY), STDIN_FILENO);
  ::dup2(::open(output_file.c_str(), O_WRONLY | O_APPEND), STDOUT_FILENO);
  ::dup2(::open(log_file.c_str(), O_WRONLY | O_APPEND), STDERR_FILENO);
  // The child must not inherit a stand-in's socket, or the connection would stay open after the stand-in has
  // closed it.
  ::closefrom(STDERR_FILENO + 1);
  ::execvp(arguments[0], arguments.data());
  ::perror(arguments[0]);
  ::_exit(127);
}

Process::~Process() {
  kill();
  EXPECT_EQ(count("Sanitizer"), 0U);
  if (!::testing::Test::HasFailure()) return;
  const auto text = log();
  std::cerr << "--- " << text::join(command_, " ") << '\n'
            << text.substr(text.size() - std::min<std::size_t>(text.size(), 12'000));
}

void Process::signal(int number) const {
  if (!ending_) ::kill(pid_, number);
}

bool Process::is_running() {
  if (int status = 0; !ending_ && ::waitpid(pid_, &status, WNOHANG) == pid_) {
    ending_ = WIFEXITED(status) ? WEXITSTATUS(status) : -WTERMSIG(status);
  }
  return !ending_;
}

int Process::wait() {
  if (!eventually([&] { return !is_running(); }, 2min)) kill();
  return *ending_;
}

int Process::stop() {
  signal(SIGTERM);
  return wait();
}

void Process::kill() {
  signal(SIGKILL);
  while (is_running()) std::this_thread::sleep_for(1ms);
}

std::string Process::output() const { return read_file(files_.path("output")); }

std::string Process::log() const { return read_file(files_.path("log")); }

std::size_t Process::count(std::string_view part) const {
  const auto text = log();
  return static_cast<std::size_t>(std::ranges::count_if(text::split(text, '\n'), [&](std::string_view line) {
    return line.find(part) != std::string_view::npos;
  }));
}

bool Process::logs(std::string_view part, std::size_t times) const {
  return eventually([&] { return count(part) >= times; });
}

std::size_t Process::resident_kib() const {
  const auto status = read_file(fmt::format("/proc/{}/status", pid_));
  const std::string_view key = "VmRSS:";
  return std::stoul(status.substr(status.find(key) + key.size()));
}

Finished run_to_end(Words command) {
  Process process(std::move(command));
  return {process.wait(), process.output(), process.log()};
}

Words program(Words arguments) {
  const char* another = std::getenv("PLANAR2MQTT");
  arguments.insert(arguments.begin(), another ? another : PROGRAM_PATH);
  return arguments;
}

}  // namespace planar::testing
