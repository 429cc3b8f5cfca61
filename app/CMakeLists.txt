find_package(CLI11 REQUIRED)
find_package(spdlog REQUIRED)
find_package(SQLite3 REQUIRED)
find_package(SQLiteCpp REQUIRED)
find_package(yaml-cpp REQUIRED)
find_library(CSV_LIBRARY csv REQUIRED)
find_library(SYSTEMD_LIBRARY systemd REQUIRED)
# The target gained its namespace in yaml-cpp 0.8.
if(NOT TARGET yaml-cpp::yaml-cpp)
  add_library(yaml-cpp::yaml-cpp ALIAS yaml-cpp)
endif()

# spdlog's shared library would cost half a megabyte of memory, for one sink.
planar_library(app SMALL LIBRARIES planar_homeassistant planar_simulator
  CLI11::CLI11 spdlog::spdlog_header_only SQLiteCpp SQLite::SQLite3 yaml-cpp::yaml-cpp
  "${CSV_LIBRARY}" "${SYSTEMD_LIBRARY}")
target_compile_definitions(planar_app PUBLIC PLANAR2MQTT_VERSION="${PROJECT_VERSION}")
include(../cmake/page.cmake)
target_include_directories(planar_app PRIVATE "${CMAKE_CURRENT_BINARY_DIR}")
planar_unit(app lower_rooms files/*.cpp config/*.cpp points/*.cpp probe/*.cpp store/*.cpp)
planar_unit(app service service/*.cpp web/*.cpp manage/*.cpp)
planar_unit(app cli cli/*.cpp)
# The page stands apart, so that a change to it builds quickly.
planar_unit(app page web/page_files.cpp)

add_executable(planar2mqtt main.cpp)
target_link_libraries(planar2mqtt PRIVATE planar_app)
set_target_properties(planar2mqtt PROPERTIES RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}")
