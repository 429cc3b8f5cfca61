#include "protocol/wire/frame_reader.hpp"

#include <gmock/gmock.h>

#include "tests/harness/cpp/property.hpp"
#include "tests/harness/cpp/samples.hpp"

namespace planar::protocol {
namespace {

using testing::bytes;
using testing::pick;

Body body_by_code(const Frame& header) { return header.code == "SER" ? Body::text : Body::byte; }

std::vector<Frame> frames_in(const std::vector<Bytes>& chunks) {
  FrameReader reader;
  std::vector<Frame> frames;
  for (const auto& chunk : chunks) {
    reader.feed(chunk);
    while (auto frame = reader.next(body_by_code)) frames.push_back(*frame);
  }
  return frames;
}

TEST(FrameReader, TakesFramingBytesAsValuesAndIds) {
  for (const auto byte : bytes("07 08 0D FF 00")) {
    const Frame frame{byte, FrameType::reply, "VOL", {byte}};
    EXPECT_EQ(frames_in({{0x07, byte, 0x00, 0x56, 0x4F, 0x4C, byte, 0x08}}), std::vector{frame});
  }
}

TEST(FrameReader, FindsTheFrameAfterOneThatWasCutShort) {
  const std::vector<Frame> power{{1, FrameType::reply, "POW", {1}}};
  for (const auto* cut : {"07", "07 01", "07 01 00 56", "07 01 00 56 4F 4C", "07 01 00 56 4F 4C 14",
                          "07 01 00 53 45 52 41 42"}) {
    EXPECT_EQ(frames_in({bytes(cut), bytes("07 01 00 50 4F 57 01 08")}), power) << cut;
  }
}

TEST(FrameReader, DoesNotEndTextThatWasCutShortAtTheMonitorId8) {
  const std::vector<Frame> power{{8, FrameType::reply, "POW", {1}}};
  EXPECT_EQ(frames_in({bytes("07 08 00 53 45 52 41 42"), bytes("07 08"), bytes("00 50 4F 57 01 08")}), power);
}

TEST(FrameReader, ReadsTextOfAnyLengthUpToACap) {
  for (const std::size_t length : {0U, 6U, 43U, 128U, 129U}) {
    const Frame frame{1, FrameType::reply, "SER", Bytes(length, 'x')};
    EXPECT_EQ(frames_in({encode(frame)}).size(), length <= 128 ? 1U : 0U) << length;
  }
}

TEST(FrameReader, DiscardKeepsAHalfFrameFromJoiningLaterBytes) {
  FrameReader reader;
  reader.feed(bytes("07 01 00 56 4F 4C"));
  EXPECT_FALSE(reader.next(body_by_code));
  reader.discard();
  reader.feed(bytes("07 08"));
  EXPECT_FALSE(reader.next(body_by_code));
}

TEST(Frame, IsDescribedForTheTrace) {
  EXPECT_EQ(describe({1, FrameType::write, "BRI", {80}}), "07 01 02 42 52 49 50 08  id 1 write BRI 80");
  EXPECT_THAT(describe({0, FrameType::reply, "GVE", {'V', '\n'}}),
              ::testing::EndsWith("id 0 reply GVE \"V\uFFFD\""));
}

TEST(FrameReaderProperty, FramesSurviveAnySplitAndAnyNoiseBetweenThem) {
  testing::expect_property([] {
    // Noise has no capitals or digits. With those it could form a valid frame, which no reader could tell
    // from a real one.
    const auto noise_byte =
        rc::gen::oneOf(rc::gen::element<std::uint8_t>(0, 1, 2, 7, 8, 13),
                       rc::gen::suchThat<std::uint8_t>([](int c) { return !is_code_character(c); }));
    std::vector<Frame> frames;
    Bytes stream;
    for (int count = pick(1, 8); count > 0; --count) {
      Frame frame{static_cast<std::uint8_t>(pick(0, 255)),
                  FrameType{static_cast<std::uint8_t>(pick(0, 2))},
                  *rc::gen::element<std::string>("VOL", "IP1", "SER"),
                  {static_cast<std::uint8_t>(pick(0, 255))}};
      if (frame.code == "SER")
        frame.data = *rc::gen::container<Bytes>(rc::gen::inRange<std::uint8_t>(9, 255));
      std::ranges::copy(*rc::gen::container<Bytes>(noise_byte), std::back_inserter(stream));
      std::ranges::copy(encode(frames.emplace_back(frame)), std::back_inserter(stream));
    }
    std::vector<Bytes> chunks(1);
    for (const auto byte : stream) {
      chunks.back().push_back(byte);
      if (pick(0, 4) == 0) chunks.emplace_back();
    }
    RC_ASSERT(frames_in(chunks) == frames);
  });
}

}  // namespace
}  // namespace planar::protocol
