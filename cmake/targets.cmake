# What every target of the project has in common.
add_library(planar_options INTERFACE)
target_include_directories(planar_options INTERFACE "${PROJECT_SOURCE_DIR}")
target_compile_options(planar_options INTERFACE -Wall -Wextra -Wconversion -ffunction-sections)
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
  # A unity build makes GCC take every source for a header, and GCC 12 sees the other two faults inside
  # its own std::string and std::variant.
  target_compile_options(planar_options INTERFACE -Wno-subobject-linkage
    "$<$<VERSION_LESS:${CMAKE_CXX_COMPILER_VERSION},13>:-Wno-restrict;-Wno-maybe-uninitialized>")
endif()
target_link_options(planar_options INTERFACE -Wl,--gc-sections -Wl,--as-needed)
# Packed, the relocations cost the running gateway over 100 KB less memory.
target_link_options(planar_options INTERFACE "$<$<CONFIG:Release>:LINKER:-z,pack-relative-relocs>")
target_link_libraries(planar_options INTERFACE Threads::Threads Boost::headers fmt::fmt tl::expected)

include("${CMAKE_CURRENT_LIST_DIR}/sanitized_builds.cmake")

# planar_library(NAME LIBRARIES...) makes the current folder's sources into the library planar_NAME.
function(planar_library name)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
  list(FILTER sources EXCLUDE REGEX "/main\\.cpp$")
  add_library(planar_${name} STATIC ${sources})
  target_link_libraries(planar_${name} PUBLIC planar_options ${ARGN})
  if(name STREQUAL "app")
    planar_use_precompiled(planar_${name} common)
  else()
    planar_mark_hot(planar_${name})
  endif()
endfunction()

# For code that takes little of the time, since its size counts towards the gateway's memory.
function(planar_keep_small target)
  target_compile_options(${target} PRIVATE "$<$<CONFIG:Release>:-Os>")
endfunction()
