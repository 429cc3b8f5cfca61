# What every target of the project has in common.
add_library(planar_options INTERFACE)
target_include_directories(planar_options INTERFACE "${PROJECT_SOURCE_DIR}")
target_compile_options(planar_options INTERFACE -Wall -Wextra -Wconversion -ffunction-sections)
target_link_options(planar_options INTERFACE -Wl,--gc-sections -Wl,--as-needed)
target_link_libraries(planar_options INTERFACE Threads::Threads Boost::headers fmt::fmt tl::expected)

# planar_library(NAME LIBRARIES...) makes the current folder's sources into the library planar_NAME.
function(planar_library name)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
  list(FILTER sources EXCLUDE REGEX "/main\\.cpp$")
  add_library(planar_${name} STATIC ${sources})
  target_link_libraries(planar_${name} PUBLIC planar_options ${ARGN})
endfunction()
