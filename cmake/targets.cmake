# What every target of the project has in common.
add_library(planar_options INTERFACE)
target_include_directories(planar_options INTERFACE "${PROJECT_SOURCE_DIR}")
target_compile_options(planar_options INTERFACE -Wall -Wextra -Wconversion -ffunction-sections)
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
  # A unity build makes GCC take every source for a header, and GCC 12 sees the other two faults inside
  # its own std::string and std::variant.
  target_compile_options(planar_options INTERFACE -Wno-subobject-linkage
    "$<$<VERSION_LESS:${CMAKE_CXX_COMPILER_VERSION},13>:-Wno-restrict;-Wno-maybe-uninitialized>")
else()
  # Clang blames us for what std::stable_sort calls in GCC 12's library.
  target_compile_options(planar_options INTERFACE -Wno-deprecated-declarations)
endif()
target_link_options(planar_options INTERFACE -Wl,--gc-sections -Wl,--as-needed)
# Packed, the relocations cost the running gateway over 100 KB less memory.
target_link_options(planar_options INTERFACE "$<$<CONFIG:Release>:LINKER:-z,pack-relative-relocs>")
target_link_libraries(planar_options INTERFACE Threads::Threads Boost::headers fmt::fmt tl::expected)

include("${CMAKE_CURRENT_LIST_DIR}/precompiled.cmake")

# planar_library(NAME [SMALL] LIBRARIES LIBRARY...) makes the current folder's sources into the library planar_NAME.
# SMALL is for code that takes little of the time: its size counts towards the gateway's memory, and it compiles sooner too.
function(planar_library name)
  cmake_parse_arguments(PARSE_ARGV 1 the "SMALL" "" "LIBRARIES")
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
  list(FILTER sources EXCLUDE REGEX "/main\\.cpp$")
  add_library(planar_${name} STATIC ${sources})
  target_link_libraries(planar_${name} PUBLIC planar_options ${the_LIBRARIES})
  if(the_SMALL AND CMAKE_BUILD_TYPE STREQUAL "Release")
    target_compile_options(planar_${name} PRIVATE -Oz)
    planar_use_precompiled(planar_${name} small)
  elseif(name STREQUAL "app")
    planar_use_precompiled(planar_${name} common)
  else()
    planar_mark_hot(planar_${name} common)
  endif()
endfunction()

# planar_unit(LIBRARY NAME PATTERN...) compiles those sources together in a unity build, whatever an earlier call said
# of them. Each unit costs seconds for what they all include, and a large one needs over 1 GB, which a Raspberry Pi may lack.
function(planar_unit library name)
  file(GLOB_RECURSE sources ${ARGN})
  set_source_files_properties(${sources} PROPERTIES UNITY_GROUP ${name})
  set_target_properties(planar_${library} PROPERTIES UNITY_BUILD_MODE GROUP)
endfunction()
