#include "mqtt/sweeper.hpp"

#include "protocol/log.hpp"

namespace planar::mqtt {
namespace {

// Their replay stays under the 1,000 messages that Mosquitto queues for a client.
constexpr std::size_t displays_at_once = 5;

}  // namespace

Sweeper::Sweeper(boost::asio::io_context& io, Client& client, RetainedReader& reader,
                 const driver::Fleet& fleet, const Peers& peers, const TwinWatch& twins, Topics topics,
                 OtherTopics other_topics)
    : client_(client),
      reader_(reader),
      fleet_(fleet),
      peers_(peers),
      twins_(twins),
      topics_(std::move(topics)),
      other_topics_(std::move(other_topics)),
      alarm_(io, [this] { sweep_some(); }) {}

void Sweeper::suspect(const std::string& id) {
  suspects_[id] = Clock::now() + (fleet_.find(id) ? Duration{} : grace);
  if (client_.is_connected()) alarm_.set(long_ago);
}

void Sweeper::connected() {
  for (auto& [id, from] : suspects_) from = Clock::now() + grace;
  alarm_.set(long_ago);
}

void Sweeper::disconnected() {
  found_.clear();
  alarm_.set(never);
}

void Sweeper::sweep_some() {
  // The reading that is under way calls again.
  if (!found_.empty()) return;
  RetainedReader::Reading reading;
  auto next = never;
  for (const auto& [id, from] : suspects_) {
    next = std::min(next, from);
    if (from > Clock::now()) continue;
    found_[id] = {};
    reading.filters.push_back(topics_.info(id));
    reading.filters.push_back(topics_.state(id, "+"));
    if (found_.size() == displays_at_once) break;
  }
  if (found_.empty()) {
    alarm_.set(next);
    return;
  }
  reading.each = [this](const Message& message) {
    const auto levels = topics_.levels(message.topic);
    auto& found = found_.find(levels[0])->second;
    if (levels[1] == "info") {
      found.owner = parse_info(message.payload).gateway;
    } else {
      found.commands.emplace(levels[2]);
    }
  };
  reading.done = [this](bool complete) {
    for (const auto& [id, found] : std::exchange(found_, {})) {
      if (complete) sweep(id, found);
      suspects_.erase(id);
    }
    sweep_some();
  };
  reader_.read(std::move(reading));
}

void Sweeper::sweep(const std::string& id, const Found& found) {
  const auto* display = fleet_.find(id);
  if (peers_.claimant_of(id) || twins_.has_twin()) return;
  if (display ? !display->has_family() : found.owner != topics_.gateway) return;

  const auto clear = [&](std::string topic) { client_.send(retained_message(std::move(topic), "")); };
  if (!display) std::ranges::for_each(other_topics_(id), clear);
  for (const auto& command : found.commands) {
    if (!display || !display->profile().find(command)) clear(topics_.state(id, command));
  }
  if (display) return;
  clear(topics_.availability(id));
  // Last, so that a sweep which is cut short is taken up again at the next start.
  clear(topics_.info(id));
  log::info("{}: no longer in the configuration, so its retained topics were cleared", id);
}

}  // namespace planar::mqtt
