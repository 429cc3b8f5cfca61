find_package(GTest REQUIRED)
include(GoogleTest)

# planar_tests(FOLDER LIBRARIES...) makes the sources in FOLDER into one program of tests.
function(planar_tests folder)
  file(GLOB sources CONFIGURE_DEPENDS ${folder}/*.cpp)
  if(NOT sources)
    return()
  endif()
  add_executable(${folder}_tests ${sources})
  # Optimising test code costs more time than it saves.
  target_compile_options(${folder}_tests PRIVATE -O0)
  target_link_libraries(${folder}_tests PRIVATE GTest::gmock_main ${ARGN})
  gtest_discover_tests(${folder}_tests DISCOVERY_TIMEOUT 60)
endfunction()

planar_tests(protocol planar_protocol)
planar_tests(homeassistant planar_homeassistant)
