#include "homeassistant/announcer.hpp"

#include <algorithm>

namespace planar::homeassistant {
namespace {

// Model, serial number, firmware and MAC are learnt one after another, and should make one document.
constexpr Duration time_for_identity = 1s;
constexpr std::size_t batch_size = 16;

}  // namespace

Announcer::Announcer(boost::asio::io_context& io, mqtt::Client& client, mqtt::RetainedReader& reader,
                     Origin origin)
    : client_(client), reader_(reader), origin_(std::move(origin)), changes_settled_(io, [this] {
        for (const auto& id : std::exchange(changed_, {})) {
          if (const auto found = entries_.find(id); found != entries_.end()) enqueue(found->second);
        }
      }) {}

void Announcer::connected() {
  client_.subscribe(origin_.prefix + "/status");
  enqueue_all();
}

void Announcer::disconnected() {
  queue_.clear();
  batch_.clear();
  retained_.clear();
  outgoing_.clear();
  reading_ = false;
  for (auto& [id, entry] : entries_) entry.queued = false;
}

void Announcer::received(const mqtt::Message& message) {
  if (message.topic == origin_.prefix + "/status" && message.payload == mqtt::online && !message.retained)
    enqueue_all();
}

std::optional<mqtt::Message> Announcer::next_in_backlog() {
  for (; outgoing_.empty() && !reading_ && !batch_.empty(); batch_.pop_front()) {
    if (const auto found = entries_.find(batch_.front()); found != entries_.end()) announce(found->second);
  }
  if (outgoing_.empty()) {
    if (!reading_ && !queue_.empty()) read_batch();
    return std::nullopt;
  }
  auto message = std::move(outgoing_.front());
  outgoing_.pop_front();
  return message;
}

void Announcer::publish_again(const driver::DisplayState& display) {
  auto& entry = entries_.at(display.id());
  entry.owed = true;
  enqueue(entry);
}

bool Announcer::has_announced(const std::string& id) const {
  const auto& entry = entries_.at(id);
  return !entry.owed && !entry.queued && std::ranges::count(changed_, id) == 0;
}

void Announcer::display_added(const driver::DisplayState& display) { entries_[display.id()] = {&display}; }

void Announcer::display_removed(const driver::DisplayState& display) {
  entries_.erase(display.id());
  stencils_.clear();
}

void Announcer::availability_changed(const driver::DisplayState& display) {
  if (auto& entry = entries_.at(display.id()); entry.owed) enqueue(entry);
}

void Announcer::identity_changed(const driver::DisplayState& display) {
  if (!display.online()) return;
  if (changed_.size() < batch_size) changes_settled_.set_in(time_for_identity);
  changed_.push_back(display.id());
}

// A display that is neither online nor offline yet is about to say who it is.
void Announcer::enqueue(Entry& entry) {
  if (!entry.display->online() || std::exchange(entry.queued, true)) return;
  queue_.push_back(entry.display->id());
  client_.wake();
}

void Announcer::enqueue_all() {
  for (auto& [id, entry] : entries_) publish_again(*entry.display);
}

// What is retained tells which entities must be removed, even after a restart.
void Announcer::read_batch() {
  mqtt::RetainedReader::Reading reading;
  retained_.clear();
  for (; !queue_.empty() && batch_.size() < batch_size; queue_.pop_front()) {
    std::ranges::move(discovery_topics(origin_, queue_.front()), std::back_inserter(reading.filters));
    batch_.push_back(std::move(queue_.front()));
  }
  reading.each = [this](const mqtt::Message& message) { retained_[message.topic] = message.payload; };
  reading.done = [this](bool) {
    reading_ = false;
    client_.wake();
  };
  reading_ = true;
  reader_.read(std::move(reading));
}

void Announcer::announce(Entry& entry) {
  const auto& display = *entry.display;
  const auto topics = discovery_topics(origin_, display.id());
  const Device device{display.settings(), display.identity(),
                      display.has_family() ? &display.profile() : nullptr};
  auto documents = discovery_documents(origin_, device, stencils_.entities_of(device));
  for (std::size_t i = 0; i < topics.size(); ++i) {
    const auto previous = std::exchange(retained_[topics[i]], {});
    auto& document = documents[i];
    if (!display.has_family() && count_entities(previous) > count_entities(document)) document = previous;
    if (document == previous && (!entry.owed || document.empty())) continue;
    if (!previous.empty() && document != previous) {
      if (const auto removal = removal_document(previous, document))
        outgoing_.push_back(mqtt::retained_message(topics[i], *removal));
    }
    outgoing_.push_back({topics[i], std::move(document), true});
  }
  entry.owed = entry.queued = false;
}

}  // namespace planar::homeassistant
