find_package(PahoMqttCpp REQUIRED)
find_package(OpenSSL REQUIRED)
planar_library(mqtt planar_driver PahoMqttCpp::paho-mqttpp3 OpenSSL::SSL)
