#include "mqtt/retained_reader.hpp"

#include <algorithm>

#include "mqtt/topics.hpp"

namespace planar::mqtt {
namespace {

constexpr Duration replay_silence = 3s;

}  // namespace

RetainedReader::RetainedReader(boost::asio::io_context& io, Client& client, std::string mark_topic,
                               std::string token)
    : client_(client), mark_topic_(std::move(mark_topic)), token_(std::move(token)), give_up_(io, [this] {
        log_.failed(
            fmt::format("the broker does not pass on what is published to {}; check its ACL", mark_topic_),
            Clock::now());
        finish_first(false);
      }) {}

void RetainedReader::disconnected() {
  readings_.clear();
  give_up_.set(never);
}

void RetainedReader::read(Reading reading) {
  client_.subscribe_all(reading.filters);
  auto mark = fmt::format("{} {}", token_, ++marks_);
  client_.send({mark_topic_, mark});
  if (readings_.empty()) give_up_.set_in(replay_silence);
  readings_.emplace_back(std::move(mark), std::move(reading));
}

bool RetainedReader::take(const Message& message) {
  if (message.topic == mark_topic_) {
    if (readings_.empty() || readings_.front().first != message.payload) return true;
    log_.recovered("the broker passes on our messages again");
    finish_first(true);
    return true;
  }
  bool taken = false;
  for (const auto& [mark, reading] : readings_) {
    if (std::ranges::none_of(reading.filters,
                             [&](const auto& filter) { return matches(filter, message.topic); }))
      continue;
    if (message.retained) give_up_.set_in(replay_silence);
    reading.each(message);
    taken = true;
  }
  return taken;
}

void RetainedReader::finish_first(bool complete) {
  const auto reading = std::move(readings_.front().second);
  readings_.pop_front();
  give_up_.set(readings_.empty() ? never : Clock::now() + replay_silence);
  client_.unsubscribe_all(reading.filters);
  reading.done(complete);
}

}  // namespace planar::mqtt
