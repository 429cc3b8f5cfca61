# The gateway, with a broker of its own. In this folder:
#   echo "MQTT_PASSWORD=$(openssl rand -hex 16)" >.env
#   docker compose up --detach
name: planar2mqtt

x-password: &password
  MQTT_PASSWORD: ${MQTT_PASSWORD:?choose a password for the broker, and put it in .env}

services:
  mosquitto:
    image: eclipse-mosquitto:2
    restart: unless-stopped
    environment: *password
    command:
      - sh
      - -ec
      - |
        rm -f /mosquitto/data/passwords
        mosquitto_passwd -b -c /mosquitto/data/passwords planar "$$MQTT_PASSWORD"
        chown -R mosquitto:mosquitto /mosquitto/data
        exec mosquitto -c /mosquitto/config/mosquitto.conf
    ports: ["1883:1883"]
    volumes:
      - ./mosquitto.conf:/mosquitto/config/mosquitto.conf:ro
      - mosquitto:/mosquitto/data

  gateway:
    build:
      context: ../..
      target: gateway
    restart: unless-stopped
    depends_on: [mosquitto]
    environment:
      <<: *password
      # For sync_clock, since a container is otherwise on UTC. Put TZ=Europe/Berlin, or your own zone, in .env.
      TZ: ${TZ:-}
    volumes:
      - ./planar2mqtt.yaml:/etc/planar2mqtt/planar2mqtt.yaml:ro
      - state:/var/lib/planar2mqtt
    # For a display on a serial port:
    # devices: [/dev/ttyUSB0]
    read_only: true
    cap_drop: [ALL]
    security_opt: ["no-new-privileges:true"]

volumes:
  mosquitto:
  state:
