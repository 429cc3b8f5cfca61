#include "tests/harness/cpp/stand_in.hpp"

#include <boost/asio/executor_work_guard.hpp>
#include <boost/asio/io_context.hpp>
#include <boost/asio/post.hpp>
#include <boost/asio/use_future.hpp>

#include "tests/harness/cpp/waiting.hpp"

namespace planar::testing {
namespace {

boost::asio::io_context& stand_ins_loop() {
  struct Loop {
    ~Loop() { io.stop(); }

    boost::asio::io_context io;
    boost::asio::executor_work_guard<boost::asio::io_context::executor_type> work{io.get_executor()};
    std::jthread thread{[this] { io.run(); }};
  };
  static Loop loop;
  return loop.io;
}

}  // namespace

StandIn::StandIn(std::string_view model, Cable cable, simulator::PanelOptions options)
    : address_(cable == Cable::tcp ? fresh_address() : protocol::Address{files_.emplace().path("tty")}) {
  station_.panels.push_back(make_panel(model, Clock::now(), std::move(options)));
  station_.on_request = [this](const protocol::Frame& request) {
    if (request.type == protocol::FrameType::read) {
      ++reads_[request.code];
    } else if (station_.panels.front().profile().find(request.code)->kind != protocol::Kind::mac) {
      writes_.push_back(protocol::hex(encode(request)));
    }
  };
  plug_in();
}

// NOLINTNEXTLINE(bugprone-exception-escape): a test that has run out of memory may as well end
StandIn::~StandIn() { unplug(); }

void StandIn::plug_in() {
  with([&](simulator::Station& station) {
    if (server_) return;
    auto& io = stand_ins_loop();
    server_ = (address_.is_serial() ? serve_pty(io, station, address_.location)
                                    : serve_tcp(io, station, address_.location, address_.port))
                  .value();
  });
}

void StandIn::unplug() {
  with([&](simulator::Station&) { server_.reset(); });
}

void StandIn::set_network(simulator::Network network) {
  with([&](simulator::Station&) {
    if (server_) server_->set_network(network);
  });
}

void StandIn::with(const std::function<void(simulator::Station&)>& action) {
  boost::asio::post(stand_ins_loop(), boost::asio::use_future([&] { action(station_); })).get();
}

void StandIn::misbehave(std::string_view fault) {
  with([&](simulator::Station& station) {
    switch_on(station.faults, fault).or_else([](const std::string& error) {
      throw std::invalid_argument(error);
    });
  });
}

int StandIn::held(std::string_view code) {
  int byte = 0;
  with([&](simulator::Station& station) { byte = station.panels.front().get(code, Clock::now()); });
  return byte;
}

void StandIn::change(std::string_view code, int byte) {
  with([&](simulator::Station& station) {
    station.panels.front().set(code, static_cast<std::uint8_t>(byte), Clock::now());
  });
}

Words StandIn::writes() {
  Words copy;
  with([&](simulator::Station&) { copy = writes_; });
  return copy;
}

bool StandIn::is_read(const std::string& code, int times) {
  const auto reads = [&] {
    int count = 0;
    with([&](simulator::Station&) { count = reads_[code]; });
    return count;
  };
  return eventually([&, wanted = reads() + times] { return reads() >= wanted; });
}

}  // namespace planar::testing
