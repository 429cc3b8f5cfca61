#include "mqtt/front_end.hpp"

#include "protocol/support/random_token.hpp"

namespace planar::mqtt {

FrontEnd::FrontEnd(Transport& transport, driver::Core& core, const FrontEndSettings& settings)
    : topics_(settings.topics),
      token_(random_token()),

      hub_(transport, core, hub_settings(settings)),
      publisher_(hub_, core.fleet(), topics_),
      peers_(hub_, core.fleet(), topics_),

      router_(hub_, topics_, settings.reserved_root,
              [this](std::string_view group) { return peers_.has_group(group); }),
      filter_(hub_, router_, topics_),
      twins_(hub_, topics_, token_ + ' ' + settings.process),
      roster_(hub_, core.fleet(), topics_, publisher_, peers_),
      sweeper_(hub_, core.fleet(), topics_, peers_, twins_),
      statuses_(hub_, core.fleet(), topics_, settings.snapshots),
      group_claims_(hub_, core.fleet(), topics_, peers_, twins_),
      group_publisher_(hub_, core.fleet(), topics_, statuses_, group_claims_),
      snapshots_(hub_, core.fleet(), topics_, core.environment().wall_time, settings.snapshots),
      gateway_publisher_(
          hub_, topics_, settings.version,
          {core.fleet(), filter_.retained(), roster_, peers_, twins_, sweeper_, group_claims_, snapshots_}),
      read_back_(hub_, topics_,
                 [this](std::string_view id) { return twins_.may_have_twin() || peers_.may_claim(id); }),
      refusals_(hub_, topics_) {
  // Features subscribe, and are asked for their backlogs, in this order. The roster's subscription brings
  // many retained messages, and a broker drops what queues up behind those, so requests and peers go first.
  for (auto* feature : std::initializer_list<Feature*>{
           &filter_, &router_, &peers_, &twins_, &publisher_, &roster_, &statuses_, &group_claims_,
           &group_publisher_, &snapshots_, &gateway_publisher_, &sweeper_, &read_back_, &refusals_}) {
    add(*feature);
  }
}

void FrontEnd::add(Feature& feature) {
  hub_.add(feature);
  hub_.core().add(feature);
}

// The default client id has a random part. With equal ids, two gateways of the same name would keep throwing
// each other off the broker.
BrokerSettings FrontEnd::with_client_id(BrokerSettings broker) const {
  broker.client_id_is_fixed = !broker.client_id.empty();
  if (!broker.client_id_is_fixed)
    broker.client_id = fmt::format("planar2mqtt-{}-{}", topics_.gateway, token_);
  return broker;
}

HubSettings FrontEnd::hub_settings(const FrontEndSettings& settings) const {
  return {.broker = with_client_id(settings.broker),
          .will = retained_message(topics_.gateway_availability(), offline),
          .token = token_,
          .mark = topics_.gateway_mark(),
          .mark_filter = topics_.of_gateway("+", "mark"),
          .parent = topics_.of_gateway(topics_.gateway, "probe"),
          .bookmark = topics_.gateway_bookmark(),
          .kind_of = [this, root = settings.reserved_root](std::string_view topic) {
            return topics_.kind_of(topic, root);
          }};
}

}  // namespace planar::mqtt
