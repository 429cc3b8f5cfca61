name: main
mqtt:
  url: ${BROKER}
  username: planar
  password: not-checked
  base_topic: planar
  qos: 0
  version: auto
  client_id: compatibility
homeassistant: {enabled: true, prefix: homeassistant}
http:
  listen: ${HTTP}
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
  - id: beam
    address: ${BEAM}
    profile: profile.json
    groups: [projectors]
