cmake_minimum_required(VERSION 3.25)
include(cmake/compiler.cmake)
project(planar2mqtt VERSION 0.3.0 LANGUAGES CXX)

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_SCAN_FOR_MODULES OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
# Most of a file's compile time is Asio and json.hpp, so a unity build pays for them once a folder.
set(CMAKE_UNITY_BUILD_BATCH_SIZE 0)

option(BUILD_TESTING "Build the tests" ON)
option(PLANAR2MQTT_FUZZ "Build the libFuzzer targets (needs Clang)" OFF)

find_program(CCACHE_PROGRAM ccache)
if(CCACHE_PROGRAM AND NOT CMAKE_CXX_COMPILER_LAUNCHER)
  set(CMAKE_CXX_COMPILER_LAUNCHER "${CCACHE_PROGRAM}")
endif()
find_package(Threads REQUIRED)
find_package(Boost 1.81 REQUIRED CONFIG)
find_package(fmt REQUIRED)
find_package(nlohmann_json 3.11 REQUIRED)
find_package(tl-expected REQUIRED)

include(cmake/hardening.cmake)
include(cmake/targets.cmake)

add_subdirectory(protocol)
add_subdirectory(driver)
add_subdirectory(mqtt)
add_subdirectory(homeassistant)
add_subdirectory(simulator)
add_subdirectory(app)

include(cmake/schema.cmake)
include(cmake/install.cmake)

if(BUILD_TESTING)
  enable_testing()
  add_subdirectory(tests)
endif()
