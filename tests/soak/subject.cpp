#include "tests/soak/subject.hpp"

namespace planar::testing {
namespace {

using simulator::Station;

// Keys that both families have, under different bytes, and that change no setting.
const Words plain_keys{"MENU", "INFO", "UP", "DOWN", "LEFT", "RIGHT", "ENTER", "EXIT"};
const Words dialects{"repeat-type", "cr",       "greeting",          "echo", "bytewise", "double",
                     "noise",       "odd-text", "hang-up-idle=400ms"};
const Words common_inputs{"VGA", "HDMI1", "HDMI2", "OPS"};
constexpr Duration short_warm_up = 1s;

struct PlannedRequest {
  std::string path;
  std::string payload;
  Writes writes{};
};

}  // namespace

Subject::Subject(int number, Findings& findings)
    : id(fmt::format("d{}", number)),
      ledger(id, findings),
      display(number % 2 == 0 ? "EP6524K" : "EP6504K", number % 5 == 4 ? Cable::serial : Cable::tcp,
              {.number = number, .warm_up = short_warm_up}),
      number_(number) {
  if (number % 3 != 0)
    display.misbehave(dialects[static_cast<std::size_t>(number - number / 3) % dialects.size()]);
  display.with([this](Station& station) {
    station.set_baud(19200, Clock::now());
    ledger.note_settings(station.panels.front());
    station.on_request = [this, &station](const protocol::Frame& request) {
      if (request.type == protocol::FrameType::write) ledger.note_write(station.panels.front(), request);
    };
  });
}

mqtt::Message Subject::make_request(int number, Dice& dice) {
  const auto level = std::to_string(dice.below(101));
  const auto key = dice.one_of(plain_keys);
  const auto input = dice.one_of(common_inputs);
  const std::string power = dice.below(20) == 0 ? "OFF" : "ON";
  const std::vector<PlannedRequest> requests{
      {"set/RCU", key, {{"RCU", key}}},
      {"set/VOL", level, {{"VOL", level}}},
      {"set/VOL", level, {{"VOL", level}}},
      {"set/BRI", level, {{"BRI", level}}},
      {"set/BRI", dice.below(2) == 0 ? "UP 3" : "DOWN 3", {{"BRI", std::nullopt}}},
      {"set/MUT", "TOGGLE", {{"MUT", std::nullopt}}},
      {"set", fmt::format(R"({{"VOL":{},"MIN":"{}"}})", level, input), {{"VOL", level}, {"MIN", input}}},
      {"get/" + dice.one_of(watched_settings), ""},
      {"get", R"(["MAC","BRI"])"},
      {"set/POW", power, {{"POW", power}}},
  };
  const auto* request = &dice.one_of(requests);
  if (request == &requests.front() && !ledger.may_ask_for(key)) ++request;
  ledger.note_request(number, request->writes);
  return {.topic = fmt::format("planar/{}/{}", id, request->path),
          .payload = request->payload,
          .response_topic = "soak/" + id,
          .correlation = std::to_string(number),
          .by = std::to_string(number)};
}

mqtt::Message Subject::make_last_get(int number) {
  ledger.note_request(number, Writes{});
  return {"planar/" + id + "/get", Json(watched_settings).dump(), false, "soak/" + id,
          std::to_string(number)};
}

void Subject::suffer(int kind, Dice& dice) {
  const Words lasting{"silent", "slow=40ms", "lack=BRI", "refuse=VOL", "cut-short=7", "hang-up-after-reply"};
  if (kind < 5) {
    glitch_next(static_cast<simulator::Glitch::Kind>(kind), dice);
  } else if (kind < 11) {
    display.misbehave(lasting[static_cast<std::size_t>(kind - 5)]);
  } else if (kind == 11) {
    display.unplug();
  } else if (kind == 12) {
    change_by_hand("POW", 0);
  } else if (kind == 13) {
    change_by_hand("BRI", dice.below(101));
    change_by_hand("SHA", dice.below(10));
  } else if (kind == 14) {
    display.misbehave("late=5");
  } else {
    swap_for_other_family();
  }
}

void Subject::heal() {
  display.with([](Station& station) {
    auto& faults = station.faults;
    faults.silent = faults.hangs_up_after_reply = false;
    faults.needs_gap = {};
    faults.lacks = faults.refuses = {};
    std::erase_if(faults.glitches, [](const auto& glitch) { return glitch.every > 0; });
  });
  display.plug_in();
  display.set_network(simulator::Network::whole);
}

void Subject::change_by_hand(const std::string& code, int byte) {
  display.with([&](Station& station) {
    station.panels.front().set(code, static_cast<std::uint8_t>(byte), Clock::now());
    ledger.note_settings(station.panels.front());
  });
}

// Sets up the glitch for a coming request of each of the commands that it can do most harm to.
void Subject::glitch_next(simulator::Glitch::Kind kind, Dice& dice) {
  display.with([&](Station& station) {
    for (const auto* code : {"RCU", "VOL", "BRI", "MAC"}) {
      station.faults.glitches.push_back(
          {.kind = kind, .code = code, .skip = dice.below(3), .delay = (5 + dice.below(20)) * 100ms});
    }
  });
}

// The cable goes back in at heal().
void Subject::swap_for_other_family() {
  display.unplug();
  display.with([&](Station& station) {
    auto& panel = station.panels.front();
    panel = make_panel(panel.profile().family == "ep04k" ? "EP6524K" : "EP6504K", Clock::now(),
                       {.number = number_ += 1000, .warm_up = short_warm_up});
    ledger.note_settings(panel);
  });
}

}  // namespace planar::testing
