# The gateway's configuration in a container. After a change: docker compose restart gateway

mqtt:
  url: mqtt://mosquitto
  username: planar
  password: ${MQTT_PASSWORD}

# The image's health check asks this port.
http:
  listen: 0.0.0.0:9464

displays:
  # - id: lobby
  #   address: 192.0.2.21
