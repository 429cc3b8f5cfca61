# Describes the Home Assistant app. The gateway's own configuration is deploy/planar2mqtt.yaml.in.
name: planar2mqtt
slug: planar2mqtt
version: 0.3.0
description: Puts Planar EP-series displays on MQTT, and into Home Assistant
arch: [aarch64, amd64]
stage: experimental
uart: true
# For certificates, and for profiles.
map: [ssl, share]
services: ["mqtt:want"]
ingress: true
ingress_port: 8099
ingress_stream: true
panel_admin: true
panel_icon: mdi:television
panel_title: Displays
options:
  displays: []
  groups: []
  mqtt: {}
# The Supervisor requires every map and every list of maps, so a new one would refuse options that saved before.
# Its `str` refuses a number, as in `name: 101`. Its `match` makes text of it.
schema:
  displays:
    - id: match(^[A-Za-z0-9_-]{1,64}$)
      address: str
      port: port?
      name: match(.*)?
      area: match(.*)?
      groups: ["match(.*)?"]
      entities: str?
      states: str?
      input_names: ["match(^[^=]+=.+$)?"]
      hold: ["match(^[^=]+=.+$)?"]
      model: match(.*)?
      profile: str?
      expected_serial: match(.*)?
      baud: list(9600|19200|38400|115200)?
      monitor_id: int(0,255)?
      poll: match(.*)?
      full_poll: match(.*)?
      timeout: match(.*)?
      gap: match(.*)?
      baseline: str?
      sync_clock: bool?
      timezone: str?
      allow_guarded: bool?
      trailing_cr: bool?
  groups:
    - id: match(^[A-Za-z0-9_-]{1,64}$)
      name: match(.*)?
      area: match(.*)?
  entities: str?
  states: str?
  name: match(^[A-Za-z0-9_-]{1,64}$)?
  mqtt:
    url: str?
    username: match(.*)?
    password: password?
    base_topic: match(.*)?
    snapshot: bool?
    numeric: bool?
    client_id: match(.*)?
    version: list(auto|5|3.1.1)?
    qos: int(0,2)?
    ca_file: str?
    cert_file: str?
    key_file: str?
  homeassistant_prefix: match(.*)?
  homeassistant_enabled: bool?
  web_read_only: bool?
  web_manage: match(.*)?
  history: match(.*)?
  trace: bool?
