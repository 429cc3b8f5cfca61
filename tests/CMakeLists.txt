find_package(GTest REQUIRED)
find_package(rapidcheck REQUIRED)
find_library(MOSQUITTO_DYNAMIC_SECURITY mosquitto_dynamic_security.so REQUIRED)
include(GoogleTest)

# For tests/bench/run.
add_executable(bare_loop EXCLUDE_FROM_ALL bench/bare_loop.cpp)
target_link_libraries(bare_loop PRIVATE planar_options)

# Each builds the tests of one label.
add_custom_target(unit_tests)
add_custom_target(live_tests)

add_subdirectory(fuzz)

# Optimising the other test code costs more time than it saves.
add_compile_options(-O0)
planar_precompile(for_tests ${common_headers} <gmock/gmock.h>)
if(TARGET precompiled_for_tests)
  target_link_libraries(precompiled_for_tests PRIVATE GTest::gmock)
endif()

file(GLOB harness_sources CONFIGURE_DEPENDS harness/cpp/*.cpp)
add_library(planar_harness STATIC ${harness_sources})
target_link_libraries(planar_harness PUBLIC planar_mqtt planar_simulator GTest::gmock)
planar_mark_hot(planar_harness for_tests)
target_compile_definitions(planar_harness PUBLIC SOURCE_FOLDER="${PROJECT_SOURCE_DIR}"
  PROGRAM_PATH="$<TARGET_FILE:planar2mqtt>" MOSQUITTO_DYNAMIC_SECURITY="${MOSQUITTO_DYNAMIC_SECURITY}")

# planar_tests(FOLDER [LIVE] [HOT] LIBRARIES...) makes the sources in FOLDER into one program of tests.
# Live tests have threads, sockets and the built program.
function(planar_tests folder)
  cmake_parse_arguments(PARSE_ARGV 1 tests "LIVE;HOT" "" "")
  file(GLOB sources CONFIGURE_DEPENDS ${folder}/*.cpp)
  add_executable(${folder}_tests ${sources})
  target_link_libraries(${folder}_tests PRIVATE planar_harness GTest::gmock_main ${tests_UNPARSED_ARGUMENTS})
  if(tests_HOT)
    planar_mark_hot(${folder}_tests for_tests)
  else()
    planar_use_precompiled(${folder}_tests for_tests)
  endif()
  set(label unit)
  if(tests_LIVE)
    set(label live)
    add_dependencies(${folder}_tests planar2mqtt)
  endif()
  add_dependencies(${label}_tests ${folder}_tests)
  # The limit allows for a build that runs at the lowest priority on a busy machine.
  gtest_discover_tests(${folder}_tests DISCOVERY_TIMEOUT 900 NO_PRETTY_VALUES PROPERTIES LABELS ${label})
endfunction()

# The slowest come first. On its first run ctest starts them in this order, and a slow one at the end runs alone.
planar_tests(soak LIVE)
planar_tests(integration LIVE)
planar_tests(store LIVE planar_app)
# Its simulated years take long.
planar_tests(automation HOT planar_app rapidcheck)
planar_tests(mqtt planar_app rapidcheck)
planar_tests(driver rapidcheck)
planar_tests(protocol rapidcheck)
planar_tests(homeassistant planar_homeassistant)
planar_tests(simulator)
planar_tests(app planar_app)
target_compile_definitions(app_tests PRIVATE SCHEMA_FILE="${PROJECT_BINARY_DIR}/planar2mqtt.schema.json")
if(CMAKE_CXX_FLAGS MATCHES "-fsanitize")
  target_compile_definitions(soak_tests PRIVATE SANITIZED)
endif()
