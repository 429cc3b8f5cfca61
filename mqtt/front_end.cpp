#include "mqtt/front_end.hpp"

#include "protocol/support/random_token.hpp"

namespace planar::mqtt {
namespace {

// The default client id has a random part. With equal ids, two gateways of the same name would keep throwing
// each other off the broker.
BrokerSettings with_client_id(BrokerSettings broker, const Topics& topics, std::string_view token) {
  broker.client_id_is_fixed = !broker.client_id.empty();
  if (!broker.client_id_is_fixed) broker.client_id = fmt::format("planar2mqtt-{}-{}", topics.gateway, token);
  return broker;
}

}  // namespace

FrontEnd::FrontEnd(Transport& transport, driver::Core& core, const FrontEndSettings& settings)
    : token_(random_token()),
      hub_(transport, core,
           {with_client_id(settings.broker, settings.topics, token_), settings.topics, settings.reserved_root,
            token_, settings.numeric}),
      twins_(hub_, token_ + ' ' + settings.process),
      statuses_(hub_, recall_observers_, settings.snapshots),
      snapshots_(hub_, last_run_, settings.snapshots),
      gateway_(hub_, settings.version,
               {last_run_, identities_, peers_, twins_, display_claims_, group_claims_, sweeper_,
                filter_.retained(), snapshots_, programmes_}) {
  recall_observers_ = {&peers_, &sweeper_, &trimmer_, &states_, &census_, &groups_, &snapshots_};
}

void FrontEnd::reconfigure(BrokerSettings broker) {
  hub_.connection().reconfigure(with_client_id(std::move(broker), hub_.settings().topics, token_));
}

}  // namespace planar::mqtt
