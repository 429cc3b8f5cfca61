// A child process, with its output in files. It can't outlive the test.
#pragma once

#include <optional>
#include <ostream>
#include <vector>

#include "tests/harness/cpp/scratch.hpp"

namespace planar::testing {

using Words = std::vector<std::string>;

class Process {
 public:
  explicit Process(Words command);
  // Where the test has failed, this prints the log.
  ~Process();
  Process(const Process&) = delete;

  void signal(int number) const;
  bool is_running();
  // The exit code, or the negated signal that ended it.
  int wait();
  int stop();
  void kill();

  std::string output() const;
  std::string log() const;
  // The lines of the log that contain `part`.
  std::size_t count(std::string_view part) const;
  // Waits until `times` lines of the log contain `part`.
  bool logs(std::string_view part, std::size_t times = 1) const;
  std::size_t resident_kib() const;

 private:
  Words command_;
  Scratch files_;
  int pid_ = 0;
  std::optional<int> ending_;
};

// What a process left.
struct Finished {
  int code = 0;
  std::string output;
  std::string log;
};

inline void PrintTo(const Finished& finished, std::ostream* out) {
  *out << "exit code " << finished.code << ", output:\n" << finished.output << "log:\n" << finished.log;
}

Finished run_to_end(Words command);

// The built program, or the one that PLANAR2MQTT names, with these arguments.
Words program(Words arguments);
inline Finished run_program(Words arguments) { return run_to_end(program(std::move(arguments))); }

}  // namespace planar::testing
