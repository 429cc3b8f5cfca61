#include "mqtt/client/broker_settings.hpp"
#include "protocol/profile/catalog.hpp"
#include "protocol/profile/intent.hpp"
#include "protocol/profile/value.hpp"
#include "protocol/support/duration_text.hpp"
#include "protocol/support/text.hpp"
#include "tests/fuzz/targets.hpp"

namespace planar::testing {

void fuzz_values(std::string_view input) {
  const auto& profile = *protocol::find_model("EP6504K")->profile;
  for (const auto* code : {"POW", "BRI", "OSO", "GAC", "MIN", "RCU", "ALL", "AEN", "MAT", "CLOCK", "MON_ON",
                           "MON_TIMER", "IP", "POWER_ON_DELAY", "WALL"}) {
    const auto& command = profile.commands.at(profile.index_of.at(code));
    const auto intent = parse_intent(command, input);
    const auto* bytes = intent ? std::get_if<protocol::Bytes>(&*intent) : nullptr;
    if (!intent) require(text::printable(intent.error()) == intent.error(), "a message is printable");
    if (!bytes) continue;
    const auto value = decode_value(command, *bytes);
    require(value && parse_intent(command, *value) == intent,
            "a value that is taken survives the round trip");
  }

  if (const auto duration = parse_duration(input))
    require(parse_duration(duration_text(*duration)) == duration, "a duration survives");
  if (const auto address = protocol::parse_display_address(input))
    require(protocol::parse_display_address(address->text()) == address, "an address survives");
  if (const auto url = mqtt::parse_broker_url(input))
    require(mqtt::parse_broker_url(url->text()).value().text() == url->text(), "a URL survives");
  if (const auto number = text::canonical_number(input))
    require(text::canonical_number(*number) == number, "a number has one spelling");
  require(is_utf8(text::printable(input)) && text::printable(input).find('\n') == std::string::npos,
          "text can be made printable");
  protocol::model_mentioned_in(input);
}

}  // namespace planar::testing
