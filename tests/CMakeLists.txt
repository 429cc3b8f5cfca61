find_package(GTest REQUIRED)
find_package(rapidcheck REQUIRED)
find_library(MOSQUITTO_DYNAMIC_SECURITY mosquitto_dynamic_security.so REQUIRED)
include(GoogleTest)

# Optimising test code costs more time than it saves.
add_compile_options(-O0)

file(GLOB support_sources CONFIGURE_DEPENDS support/*.cpp)
add_library(planar_test_support STATIC ${support_sources})
target_link_libraries(planar_test_support PUBLIC planar_driver planar_simulator GTest::gmock)
target_compile_definitions(planar_test_support PUBLIC SOURCE_FOLDER="${PROJECT_SOURCE_DIR}")

file(GLOB live_sources CONFIGURE_DEPENDS live/*.cpp)
add_library(planar_test_live STATIC ${live_sources})
target_link_libraries(planar_test_live PUBLIC planar_test_support planar_mqtt)
target_compile_definitions(planar_test_live PUBLIC
  PROGRAM_PATH="$<TARGET_FILE:planar2mqtt>" MOSQUITTO_DYNAMIC_SECURITY="${MOSQUITTO_DYNAMIC_SECURITY}")

# planar_tests(FOLDER [LIVE] LIBRARIES...) makes the sources in FOLDER into one program of tests.
# Live tests have threads, sockets and the built program.
function(planar_tests folder)
  cmake_parse_arguments(PARSE_ARGV 1 tests LIVE "" "")
  file(GLOB sources CONFIGURE_DEPENDS ${folder}/*.cpp)
  add_executable(${folder}_tests ${sources})
  target_link_libraries(${folder}_tests PRIVATE GTest::gmock_main ${tests_UNPARSED_ARGUMENTS})
  set(label unit)
  if(tests_LIVE)
    set(label live)
    target_link_libraries(${folder}_tests PRIVATE planar_test_live)
    add_dependencies(${folder}_tests planar2mqtt)
  endif()
  gtest_discover_tests(${folder}_tests DISCOVERY_TIMEOUT 60 NO_PRETTY_VALUES PROPERTIES LABELS ${label})
endfunction()

planar_tests(protocol planar_test_support rapidcheck)
planar_tests(driver planar_test_support rapidcheck)
planar_tests(mqtt planar_homeassistant planar_test_support rapidcheck)
planar_tests(homeassistant planar_homeassistant)
planar_tests(simulator planar_test_support)
planar_tests(app planar_app planar_test_support)
planar_tests(integration LIVE)
planar_tests(soak LIVE)
if(CMAKE_CXX_FLAGS MATCHES "-fsanitize")
  target_compile_definitions(soak_tests PRIVATE SANITIZED)
endif()
add_subdirectory(fuzz)
