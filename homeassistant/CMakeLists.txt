find_package(yaml-cpp REQUIRED)
planar_library(homeassistant SMALL LIBRARIES planar_mqtt ${YAML_CPP_LIBRARIES})
