# For `promtool test rules`. Each alert fires for the gateway `bad`, and not for `good` beside it.
rule_files: [../../deploy/prometheus/alerts.yml]
tests:
  - interval: 1m
    input_series:
      - {series: 'up{job="planar2mqtt",instance="bad"}', values: 1 0x4}
      - {series: 'up{job="planar2mqtt",instance="good"}', values: 1 1 1 0 0 1}
      - {series: 'up{job="another",instance="good"}', values: 0x5}
    alert_rule_test:
      - eval_time: 4m
        alertname: PlanarGatewayDown
        exp_alerts:
          - exp_labels: {severity: critical, job: planar2mqtt, instance: bad}
            exp_annotations: {summary: The gateway at bad does not answer.}

  - interval: 1m
    input_series:
      - {series: 'planar2mqtt_broker_connected{instance="bad"}', values: 1 0 0}
      - {series: 'planar2mqtt_broker_connected{instance="good"}', values: 1 1 0}
    alert_rule_test:
      - eval_time: 2m
        alertname: PlanarBrokerUnreachable
        exp_alerts:
          - exp_labels: {severity: critical, instance: bad}
            exp_annotations: {summary: The gateway at bad has no broker. Its log says why.}

  - interval: 1m
    input_series:
      - {series: 'planar2mqtt_broker_reconnects_total{instance="bad"}', values: 0+1x15}
      - {series: 'planar2mqtt_broker_reconnects_total{instance="good"}', values: 40x7 43x7}
    alert_rule_test:
      - eval_time: 15m
        alertname: PlanarBrokerFlapping
        exp_alerts:
          - exp_labels: {severity: warning, instance: bad}
            exp_annotations: {summary: The gateway at bad keeps losing its broker.}

  - interval: 1m
    input_series:
      - {series: 'planar2mqtt_problems{instance="bad"}', values: 0 2x6}
      - {series: 'planar2mqtt_problems{instance="good"}', values: 1 1 1 0 0 0 1 1}
    alert_rule_test:
      - eval_time: 7m
        alertname: PlanarGatewayHasProblems
        exp_alerts:
          - exp_labels: {severity: warning, instance: bad}
            exp_annotations: {summary: The gateway at bad reports a problem. Its log and its info say what to change.}

  - interval: 1m
    input_series:
      - {series: 'planar2mqtt_displays{instance="bad"}', values: 100x10}
      - {series: 'planar2mqtt_displays_by_status{instance="bad",status="offline"}', values: 25x10}
      - {series: 'planar2mqtt_displays{instance="good"}', values: 100x10}
      - {series: 'planar2mqtt_displays_by_status{instance="good",status="offline"}', values: 5x10}
      - {series: 'planar2mqtt_displays_by_status{instance="good",status="asleep"}', values: 95x10}
      - {series: 'planar2mqtt_displays_online{instance="good"}', values: 0x10}
    alert_rule_test:
      - eval_time: 10m
        alertname: PlanarDisplaysOffline
        exp_alerts:
          - exp_labels: {severity: warning, instance: bad}
            exp_annotations: {summary: 25% of the displays of bad are offline.}

  - interval: 1m
    input_series:
      - {series: 'planar2mqtt_requests_total{instance="bad",code="ok"}', values: 0+8x20}
      - {series: 'planar2mqtt_requests_total{instance="bad",code="timeout"}', values: 0+2x20}
      - {series: 'planar2mqtt_requests_total{instance="good",code="timeout"}', values: 0x20}
      - {series: 'planar2mqtt_requests_total{instance="good",code="superseded"}', values: 0+9x20}
    alert_rule_test:
      - eval_time: 20m
        alertname: PlanarRequestsFailing
        exp_alerts:
          - exp_labels: {severity: warning, instance: bad}
            exp_annotations: {summary: 20% of the requests to bad get no reply.}

  - interval: 1m
    input_series:
      - {series: 'planar2mqtt_request_duration_seconds_bucket{instance="bad",le="1"}', values: 0+2x20}
      - {series: 'planar2mqtt_request_duration_seconds_bucket{instance="bad",le="5"}', values: 0+9x20}
      - {series: 'planar2mqtt_request_duration_seconds_bucket{instance="bad",le="+Inf"}', values: 0+9x20}
      - {series: 'planar2mqtt_request_duration_seconds_bucket{instance="good",le="1"}', values: 0+7x20}
      - {series: 'planar2mqtt_request_duration_seconds_bucket{instance="good",le="5"}', values: 0+9x20}
      - {series: 'planar2mqtt_request_duration_seconds_bucket{instance="good",le="+Inf"}', values: 0+9x20}
    alert_rule_test:
      - eval_time: 20m
        alertname: PlanarRequestsSlow
        exp_alerts:
          - exp_labels: {severity: warning, instance: bad}
            exp_annotations: {summary: Most requests to bad take over a second.}

  - interval: 1m
    input_series:
      - {series: 'planar2mqtt_displays{instance="bad"}', values: 10x5}
      - {series: 'planar2mqtt_queue_depth{instance="bad"}', values: 50x5}
      - {series: 'planar2mqtt_displays{instance="good"}', values: 10x5}
      - {series: 'planar2mqtt_queue_depth{instance="good"}', values: 50 0 50 0 50 50}
    alert_rule_test:
      - eval_time: 5m
        alertname: PlanarRequestsPilingUp
        exp_alerts:
          - exp_labels: {severity: warning, instance: bad}
            exp_annotations: {summary: Requests reach bad faster than its displays take them.}
