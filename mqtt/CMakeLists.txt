find_package(PahoMqttCpp REQUIRED)
find_package(OpenSSL REQUIRED)
find_library(PAHO_C_LIBRARY paho-mqtt3as REQUIRED)
planar_library(mqtt SMALL
  LIBRARIES planar_driver PahoMqttCpp::paho-mqttpp3 "${PAHO_C_LIBRARY}" OpenSSL::SSL ${CMAKE_DL_LIBS})
planar_unit(mqtt features *.cpp)
planar_unit(mqtt paho client/paho/*.cpp)
# The kernel's tcp.h clashes with the C library's, which Asio includes.
planar_unit(mqtt socket_tuning client/paho/socket_tuning.cpp)
