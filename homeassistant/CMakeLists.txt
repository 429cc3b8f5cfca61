find_package(yaml-cpp REQUIRED)
planar_library(homeassistant planar_mqtt ${YAML_CPP_LIBRARIES})
planar_keep_small(planar_homeassistant)
