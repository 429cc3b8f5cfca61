find_library(TELNET_LIBRARY telnet REQUIRED)
planar_library(protocol LIBRARIES nlohmann_json::nlohmann_json "${TELNET_LIBRARY}")

# Each file in profiles/ becomes a raw string literal, which catalog.cpp includes.
file(GLOB profile_files CONFIGURE_DEPENDS profiles/*.json)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${profile_files})
set(literals "")
foreach(profile_file IN LISTS profile_files)
  file(READ "${profile_file}" text)
  string(APPEND literals "R\"profile(${text})profile\",\n")
endforeach()
file(CONFIGURE OUTPUT embedded_profiles.inc CONTENT "@literals@" @ONLY)
target_include_directories(planar_protocol PRIVATE "${CMAKE_CURRENT_BINARY_DIR}")
