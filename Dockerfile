# Two images. It is at the root because Home Assistant builds an app from the app's own folder alone.
#   docker build --target gateway --tag planar2mqtt .
# Home Assistant names no target, so its image comes last.

FROM debian:13-slim AS build
WORKDIR /source
COPY deploy/install-packages deploy/packages.txt deploy/
# A clone that was copied over Samba has lost its execute bits.
RUN bash deploy/install-packages build package
COPY . .
RUN chmod +x deploy/build deploy/install-packages deploy/debian/rules && bash deploy/package

FROM debian:13-slim AS installed
COPY --from=build /source/build/*.deb /tmp/
# The user is made first so that its id is known, and the stand-alone sysusers keeps systemd itself out.
RUN groupadd --gid 10001 planar2mqtt \
    && useradd --no-log-init --uid 10001 --gid planar2mqtt --groups dialout --home-dir / \
        --shell /usr/sbin/nologin planar2mqtt \
    && apt-get -qq update \
    && DEBIAN_FRONTEND=noninteractive apt-get -qq install --no-install-recommends \
        /tmp/*.deb ca-certificates curl jq systemd-standalone-sysusers >/dev/null \
    && rm -rf /tmp/*.deb /var/lib/apt/lists/*

FROM installed AS gateway
COPY deploy/container/planar2mqtt.yaml /etc/planar2mqtt/
# A volume, so that it can be written in a read-only container.
RUN install -d --owner planar2mqtt --group planar2mqtt --mode 750 /var/lib/planar2mqtt
VOLUME /var/lib/planar2mqtt
ENV STATE_DIRECTORY=/var/lib/planar2mqtt
USER planar2mqtt
EXPOSE 9464
HEALTHCHECK --interval=30s --timeout=5s --start-period=10s \
    CMD ["curl", "--fail", "--silent", "--show-error", "--noproxy", "*", "http://127.0.0.1:9464/healthz"]
ENTRYPOINT ["planar2mqtt"]
CMD ["run", "--config", "/etc/planar2mqtt/planar2mqtt.yaml"]

# It starts as root, who alone can read the app's options, and runs the gateway as planar2mqtt.
FROM installed AS homeassistant
COPY deploy/homeassistant/ /opt/app/
CMD ["bash", "/opt/app/start"]
