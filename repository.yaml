# Makes this a repository of Home Assistant apps. Its one app is config.yaml and Dockerfile, beside this file.
name: planar2mqtt
