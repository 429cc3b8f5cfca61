name: main
mqtt:
  url: ${BROKER}
  username: planar
  password: not-checked
  base_topic: planar
  qos: 0
  snapshot: true
  version: auto
  client_id: compatibility
homeassistant: {enabled: true, prefix: homeassistant, entities: all}
http:
  listen: ${HTTP}
web:
  listen: ${WEB}
  password: not-secret
  read_only: false
  ingress: false
  url: https://example.net/av/displays/
groups:
  projectors: {name: All projectors, area: Hall}
defaults:
  poll: 200ms
  full_poll: 5m
  timeout: 1500ms
  gap: 0ms
  groups: [all]
displays:
  - id: lobby
    address: ${LOBBY}
    name: Lobby, "east"
    area: Reception
    input_names: {HDMI2: Signage player}
    hold: {KLC: "OFF"}
    sync_clock: false
    timezone: Europe/Oslo
    trailing_cr: false
    monitor_id: 1
  - id: hall
    address: ${HALL}
    allow_guarded: true
    entities: everyday
  - id: beam
    address: tcp://${BEAM}
    port: 2323
    profile: profile.json
    groups: [projectors]
