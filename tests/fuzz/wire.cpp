#include "protocol/profile/catalog.hpp"
#include "protocol/profile/value.hpp"
#include "protocol/support/text.hpp"
#include "protocol/wire/correlator.hpp"
#include "simulator/station.hpp"
#include "tests/fuzz/targets.hpp"

namespace planar::testing {
namespace {

using protocol::Body;
using protocol::ByteView;
using protocol::Frame;
using protocol::FrameType;

std::vector<Frame> frames_in(ByteView bytes, std::size_t at_a_time) {
  protocol::FrameReader reader;
  std::vector<Frame> frames;
  const auto body_of = [](const Frame& header) {
    return header.code == "MNA" ? Body::text : header.type == FrameType::read ? Body::none : Body::byte;
  };
  for (; !bytes.empty(); bytes = bytes.subspan(std::min(at_a_time, bytes.size()))) {
    reader.feed(bytes.first(std::min(at_a_time, bytes.size())));
    while (auto frame = reader.next(body_of)) frames.push_back(std::move(*frame));
  }
  return frames;
}

void correlate(ByteView bytes, const protocol::Profile& profile) {
  protocol::Correlator correlator("fuzz");
  const std::array requests{Frame{1, FrameType::read, "POW"}, Frame{1, FrameType::read, "MNA"},
                            Frame{1, FrameType::write, "VOL", {8}}};
  for (std::size_t turn = 0; !bytes.empty(); ++turn) {
    const auto& request = requests.at(turn % requests.size());
    const auto chunk = bytes.first(std::min<std::size_t>(bytes.size(), 24));
    bytes = bytes.subspan(chunk.size());
    correlator.begin(request, request.code == "MNA" ? Body::text : Body::byte, turn % 2 == 0);
    if (const auto reply = correlator.receive(chunk)) {
      require(reply->code == request.code, "a reply is of the command asked");
      require(request.code == "MNA" || reply->data.size() == 1, "a value is one byte");
      const auto value = protocol::text_of(decode_value(*profile.find(reply->code), reply->data));
      require(text::printable(value) == value, "a state is printable");
    }
    correlator.abandon();
  }
}

}  // namespace

void fuzz_wire(std::string_view input) {
  const protocol::Bytes bytes(input.begin(), input.end());
  const auto frames = frames_in(bytes, bytes.size());
  require(frames == frames_in(bytes, 1), "frames don't depend on how the bytes are split");
  for (const auto& frame : frames)
    require(!std::ranges::search(bytes, encode(frame)).empty(), "a frame was in the input");

  static const auto profile = protocol::find_model("EP6524K")->profile;
  correlate(bytes, *profile);
  simulator::Station station{.panels = {{{.profile = profile, .warm_up = {}}, Time{}}}};
  simulator::Responder(station, Time{}).receive(bytes, 0, Time{});
}

}  // namespace planar::testing
