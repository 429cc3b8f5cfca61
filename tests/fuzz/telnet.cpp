#include "protocol/link/telnet.hpp"

#include <algorithm>

#include "protocol/wire/chatter.hpp"
#include "tests/fuzz/targets.hpp"

namespace planar::testing {
namespace {

protocol::Bytes data_in(protocol::Telnet& telnet, protocol::ByteView bytes, std::size_t at_a_time) {
  protocol::Bytes data;
  for (; !bytes.empty(); bytes = bytes.subspan(std::min(at_a_time, bytes.size())))
    std::ranges::copy(telnet.receive(bytes.first(std::min(at_a_time, bytes.size()))),
                      std::back_inserter(data));
  return data;
}

}  // namespace

void fuzz_telnet(std::string_view input) {
  const protocol::Bytes bytes(input.begin(), input.end());
  protocol::Telnet whole(true);
  protocol::Telnet bytewise(true);
  const auto data = data_in(whole, bytes, 128);
  require(data == data_in(bytewise, bytes, 1) || whole.has_failed(),
          "the data doesn't depend on how it is split");
  require(whole.take_output().size() <= bytes.size() + 9, "we answer with no more than we were sent");
  whole.send(bytes, 9600);

  // One end that has agreed to nothing escapes for another such, and so does one in binary mode.
  for (const auto& opening : {protocol::Bytes{}, protocol::Bytes{0xFF, 0xFB, 0, 0xFF, 0xFD, 0}}) {
    protocol::Telnet sender(false);
    protocol::Telnet receiver(false);
    sender.receive(opening);
    receiver.receive(opening);
    sender.take_output();
    sender.send(bytes, 0);
    require(data_in(receiver, sender.take_output(), 7) == bytes, "any bytes survive the escaping");
  }

  protocol::Chatter chatter;
  chatter.received(bytes);
  require(text::printable(chatter.words()) == chatter.words(), "the other end's words are printable");
}

}  // namespace planar::testing
