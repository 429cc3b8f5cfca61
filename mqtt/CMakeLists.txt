find_package(PahoMqttCpp REQUIRED)
find_package(OpenSSL REQUIRED)
find_library(PAHO_C_LIBRARY paho-mqtt3as REQUIRED)
planar_library(mqtt planar_driver PahoMqttCpp::paho-mqttpp3 "${PAHO_C_LIBRARY}" OpenSSL::SSL)
