# Users wait for the optimised build, which Clang makes in two thirds of GCC's time and memory. Any compiler that is asked
# for comes first.
if(CMAKE_BUILD_TYPE STREQUAL "Release" AND NOT DEFINED CMAKE_CXX_COMPILER AND NOT DEFINED ENV{CXX})
  find_program(clang clang++-19 NO_CACHE)
  if(clang)
    set(CMAKE_CXX_COMPILER "${clang}" CACHE FILEPATH "The C++ compiler")
  endif()
endif()
