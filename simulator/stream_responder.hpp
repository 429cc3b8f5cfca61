// Runs a Responder on a socket or a terminal, and on the real clock.
#pragma once

#include <array>
#include <utility>

#include <boost/asio/buffer.hpp>
#include <boost/asio/io_context.hpp>

#include "protocol/support/alarm.hpp"
#include "protocol/support/lifetime.hpp"
#include "simulator/station.hpp"

namespace planar::simulator {

template <typename Stream>
class StreamResponder {
 public:
  // `line_baud` returns the client's baud rate, and is given only for a serial line. Such a line can't be
  // hung up, so the faults that hang up leave it open.
  StreamResponder(boost::asio::io_context& io, Stream stream, Station& station,
                  std::function<int()> line_baud = {})
      : stream_(std::move(stream)),
        responder_(station, Clock::now()),
        line_baud_(std::move(line_baud)),
        alarm_(io, [this] { write_due(); }) {
    stream_.non_blocking(true);
    read();
    write_due();
  }

  bool is_over() const { return !stream_.is_open(); }
  Stream& stream() { return stream_; }

 private:
  void read() {
    stream_.async_read_some(boost::asio::buffer(buffer_),
                            lifetime_.guard([this](boost::system::error_code error, std::size_t size) {
                              if (error) {
                                close();
                                return;
                              }
                              responder_.receive({buffer_.data(), size}, line_baud_ ? line_baud_() : 0,
                                                 Clock::now());
                              write_due();
                              if (!is_over()) read();
                            }));
  }

  void write_due() {
    while (const auto output = responder_.take_due(Clock::now())) {
      if (output->hang_up && line_baud_) continue;
      if (output->hang_up) {
        close();
        return;
      }
      // Bytes that don't fit because the client is not reading are lost, as on a real line.
      boost::system::error_code ignored;
      stream_.write_some(boost::asio::buffer(output->bytes), ignored);
    }
    alarm_.set(responder_.next_due());
  }

  void close() {
    alarm_.set(never);
    stream_.close();
  }

  std::array<std::uint8_t, 256> buffer_{};
  Stream stream_;
  Responder responder_;
  std::function<int()> line_baud_;
  Alarm alarm_;
  Lifetime lifetime_;
};

}  // namespace planar::simulator
