// The least that a program on Asio could do to make a gateway's exchanges: it sends each frame and takes the
// reply unread, with no time-outs and no state.
//
// Usage: bare_loop read|poll ADDRESSES FRAMES FAST
// ADDRESSES has an IP:PORT a line, and FRAMES a frame in hex a line. `read` sends every frame once and exits.
// `poll` sends the first FAST every 2 s and the others over 5 minutes, on the gateway's grid of 50 ms.
#include <array>
#include <deque>
#include <fstream>
#include <iostream>
#include <string>
#include <vector>

#include <boost/algorithm/hex.hpp>
#include <boost/asio/io_context.hpp>
#include <boost/asio/ip/tcp.hpp>
#include <boost/asio/steady_timer.hpp>

namespace {

namespace asio = boost::asio;
using namespace std::chrono_literals;

constexpr auto tick_length = 50ms;
constexpr std::size_t ticks_of_a_poll = 2s / tick_length;
constexpr std::size_t ticks_of_a_full_poll = 5min / tick_length;

std::vector<std::string> lines_of(const std::string& path) {
  std::ifstream file(path);
  std::vector<std::string> lines;
  for (std::string line; std::getline(file, line);) lines.push_back(line);
  return lines;
}

class Display {
 public:
  Display(asio::io_context& io, const std::string& address) : socket_(io) {
    const auto colon = address.find(':');
    socket_.connect({asio::ip::make_address(address.substr(0, colon)),
                     static_cast<std::uint16_t>(std::stoi(address.substr(colon + 1)))});
    socket_.set_option(asio::ip::tcp::no_delay(true));
  }

  void exchange(const std::string& frame) {
    waiting_.push_back(&frame);
    if (waiting_.size() == 1) send();
  }

 private:
  void send() {
    socket_.write_some(asio::buffer(*waiting_.front()));
    socket_.async_read_some(asio::buffer(reply_),
                            [this](const boost::system::error_code& error, std::size_t) {
                              if (error) throw boost::system::system_error(error);
                              waiting_.erase(waiting_.begin());
                              if (!waiting_.empty()) send();
                            });
  }

  asio::ip::tcp::socket socket_;
  std::vector<const std::string*> waiting_;
  std::array<char, 64> reply_{};
};

void poll(asio::io_context& io, std::deque<Display>& displays, const std::vector<std::string>& frames,
          std::size_t fast) {
  const auto slow = frames.size() - fast;
  const auto ticks_of_a_slow_read = ticks_of_a_full_poll / slow;
  asio::steady_timer timer(io, 0s);
  std::size_t tick = 0;
  std::function<void(boost::system::error_code)> on_tick = [&](boost::system::error_code) {
    for (auto i = tick % ticks_of_a_poll; i < displays.size(); i += ticks_of_a_poll) {
      for (std::size_t frame = 0; frame < fast; ++frame) displays[i].exchange(frames[frame]);
    }
    for (auto i = tick % ticks_of_a_slow_read; i < displays.size(); i += ticks_of_a_slow_read)
      displays[i].exchange(frames[fast + tick / ticks_of_a_slow_read % slow]);
    ++tick;
    timer.expires_at(timer.expiry() + tick_length);
    timer.async_wait(on_tick);
  };
  timer.async_wait(on_tick);
  std::cout << "polling\n" << std::flush;
  io.run();
}

}  // namespace

int main(int count, char** words) try {
  const std::vector<std::string> arguments(words, words + count);
  asio::io_context io(1);
  std::deque<Display> displays;
  for (const auto& address : lines_of(arguments.at(2))) displays.emplace_back(io, address);
  auto frames = lines_of(arguments.at(3));
  for (auto& frame : frames) frame = boost::algorithm::unhex(frame);

  if (arguments.at(1) == "poll") poll(io, displays, frames, std::stoul(arguments.at(4)));
  for (auto& display : displays) {
    for (const auto& frame : frames) display.exchange(frame);
  }
  io.run();
} catch (const std::exception& error) {
  std::cerr << "bare_loop: " << error.what() << '\n';
  return 1;
}
