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
planar_library(app planar_homeassistant planar_simulator
  CLI11::CLI11 spdlog::spdlog_header_only SQLiteCpp SQLite::SQLite3 yaml-cpp::yaml-cpp
  "${CSV_LIBRARY}" "${SYSTEMD_LIBRARY}")
target_compile_definitions(planar_app PUBLIC PLANAR2MQTT_VERSION="${PROJECT_VERSION}")
planar_keep_small(planar_app)
include(../cmake/page.cmake)
target_include_directories(planar_app PRIVATE "${CMAKE_CURRENT_BINARY_DIR}")
# In four parts, which build side by side. The page stands apart, so that a change to it builds quickly.
file(GLOB_RECURSE lower_rooms files/*.cpp config/*.cpp probe/*.cpp store/*.cpp)
file(GLOB_RECURSE service_sources service/*.cpp web/*.cpp)
list(FILTER service_sources EXCLUDE REGEX "/page_files\\.cpp$")
set_source_files_properties(${service_sources} PROPERTIES UNITY_GROUP service)
file(GLOB_RECURSE manage_sources manage/*.cpp)
set_source_files_properties(${manage_sources} PROPERTIES UNITY_GROUP manage)
file(GLOB_RECURSE cli_sources cli/*.cpp points/*.cpp)
set_source_files_properties(${lower_rooms} PROPERTIES UNITY_GROUP lower_rooms)
set_source_files_properties(${cli_sources} PROPERTIES UNITY_GROUP cli)
set_target_properties(planar_app PROPERTIES UNITY_BUILD_MODE GROUP)

add_executable(planar2mqtt main.cpp)
target_link_libraries(planar2mqtt PRIVATE planar_app)
set_target_properties(planar2mqtt PROPERTIES RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}")
