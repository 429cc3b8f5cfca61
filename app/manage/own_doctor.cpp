#include "app/manage/own_doctor.hpp"

#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include "protocol/support/text.hpp"

namespace planar::app {
namespace {

// Both of its streams.
Expected<std::string> output_of_own_program(std::vector<std::string> arguments) {
  std::array<int, 2> ends{};
  if (::pipe2(ends.data(), O_CLOEXEC) != 0) return fail("{}", std::generic_category().message(errno));
  std::vector<char*> pointers(arguments.size() + 1);
  std::ranges::transform(arguments, pointers.begin(), [](std::string& each) { return each.data(); });
  posix_spawn_file_actions_t actions{};
  ::posix_spawn_file_actions_init(&actions);
  for (const int stream : {STDOUT_FILENO, STDERR_FILENO})
    ::posix_spawn_file_actions_adddup2(&actions, ends[1], stream);
  // Else it would keep the displays' connections open after the gateway had closed them.
  ::posix_spawn_file_actions_addclosefrom_np(&actions, STDERR_FILENO + 1);
  pid_t child = 0;
  const int error = ::posix_spawn(&child, "/proc/self/exe", &actions, nullptr, pointers.data(), environ);
  ::posix_spawn_file_actions_destroy(&actions);
  ::close(ends[1]);
  std::string output;
  std::array<char, 4096> piece{};
  for (ssize_t size = 0; (size = TEMP_FAILURE_RETRY(::read(ends[0], piece.data(), piece.size()))) > 0;)
    output.append(piece.data(), static_cast<std::size_t>(size));
  ::close(ends[0]);
  if (error != 0) return fail("{}", std::generic_category().message(error));
  TEMP_FAILURE_RETRY(::waitpid(child, nullptr, 0));
  return output;
}

}  // namespace

HttpResponse run_doctor(std::vector<std::string> options) {
  options.insert(options.begin(), {"planar2mqtt", "doctor", "--json"});
  const auto output = output_of_own_program(std::move(options));
  if (!output) return error_response(503, "doctor could not be started: " + output.error());
  // Lines of its log may stand round the list.
  const auto begins = output->find("[\n");
  const auto checks = protocol::parse_json(
      begins == std::string::npos ? "" : output->substr(begins, output->rfind("\n]") + 2 - begins));
  return checks ? json_response(*checks)
                : error_response(503, fmt::format("doctor could not run: {}", text::trim(*output)));
}

}  // namespace planar::app
