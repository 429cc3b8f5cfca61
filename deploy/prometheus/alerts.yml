# Alert rules for gateways that are scraped as the job `planar2mqtt`: see docs/monitoring.md.
groups:
  - name: planar2mqtt
    rules:
      - alert: PlanarGatewayDown
        expr: up{job="planar2mqtt"} == 0
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: The gateway at {{ $labels.instance }} does not answer.

      - alert: PlanarBrokerUnreachable
        expr: planar2mqtt_broker_connected == 0
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: The gateway at {{ $labels.instance }} has no broker. Its log says why.

      - alert: PlanarBrokerFlapping
        expr: increase(planar2mqtt_broker_reconnects_total[15m]) > 5
        labels: {severity: warning}
        annotations:
          summary: The gateway at {{ $labels.instance }} keeps losing its broker.

      - alert: PlanarGatewayHasProblems
        expr: planar2mqtt_problems > 0
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: The gateway at {{ $labels.instance }} reports a problem. Its log and its info say what to change.

      # A display that is asleep doesn't answer either, but is no cause for alarm.
      - alert: PlanarDisplaysOffline
        expr: sum without (status) (planar2mqtt_displays_by_status{status="offline"}) / planar2mqtt_displays > 0.1
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: '{{ $value | humanizePercentage }} of the displays of {{ $labels.instance }} are offline.'

      # The other codes are the sender's mistakes, or come with an alert of their own.
      - alert: PlanarRequestsFailing
        expr: >
          sum without (code) (rate(planar2mqtt_requests_total{code=~"timeout|expired|busy"}[10m]))
          / sum without (code) (rate(planar2mqtt_requests_total[10m])) > 0.05
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: '{{ $value | humanizePercentage }} of the requests to {{ $labels.instance }} get no reply.'

      # The median, since powering on and reading every setting rightly take seconds.
      - alert: PlanarRequestsSlow
        expr: histogram_quantile(0.5, rate(planar2mqtt_request_duration_seconds_bucket[10m])) > 1
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: Most requests to {{ $labels.instance }} take over a second.

      - alert: PlanarRequestsPilingUp
        expr: planar2mqtt_queue_depth > planar2mqtt_displays
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: Requests reach {{ $labels.instance }} faster than its displays take them.
