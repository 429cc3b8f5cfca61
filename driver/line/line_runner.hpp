// The thin layer that gives a line its link and its timer.
#pragma once

#include <functional>
#include <memory>

namespace boost::asio {
class io_context;
}

namespace planar::driver {

class Line;

class LineRunner {
 public:
  virtual ~LineRunner() = default;
  // Advances the line, after something was asked of one of its displays.
  virtual void wake() = 0;
  // The same, but later, for a caller that may be in the middle of advancing a line.
  virtual void wake_soon() = 0;
};

using RunLine = std::function<std::unique_ptr<LineRunner>(Line&)>;

// Runs lines on real links and the real clock. The result must outlive the runners that it makes.
RunLine run_on(boost::asio::io_context& io);

}  // namespace planar::driver
