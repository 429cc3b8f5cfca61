# What makes the sanitizers' builds and tests cheaper. The other presets use none of it.

# Third-party headers that nearly every unit has are compiled once. A build without this still finds a missing #include.
option(PLANAR2MQTT_PRECOMPILE "Precompile third-party headers (needs Clang)" OFF)

# Not Asio, which clashes with the kernel's headers in the few files that need those.
set(common_headers <algorithm> <chrono> <deque> <filesystem> <fstream> <functional> <future> <map> <memory> <random>
  <ranges> <set> <sstream> <thread> <unordered_map> <variant> <fmt/format.h> <nlohmann/json.hpp> <tl/expected.hpp>)

# planar_precompile(NAME HEADERS...)
function(planar_precompile name)
  if(NOT PLANAR2MQTT_PRECOMPILE)
    return()
  endif()
  file(CONFIGURE OUTPUT precompiled_${name}.cpp CONTENT "")
  add_library(precompiled_${name} OBJECT "${CMAKE_CURRENT_BINARY_DIR}/precompiled_${name}.cpp")
  target_link_libraries(precompiled_${name} PRIVATE planar_options nlohmann_json::nlohmann_json)
  target_precompile_headers(precompiled_${name} PRIVATE ${ARGN})
endfunction()

function(planar_use_precompiled target name)
  if(PLANAR2MQTT_PRECOMPILE)
    target_precompile_headers(${target} REUSE_FROM precompiled_${name})
  endif()
endfunction()

planar_precompile(common ${common_headers})

# The unit tests spend most of their time in a few libraries. Under AddressSanitizer, optimising those saves more
# time than it costs.
set(PLANAR2MQTT_HOT_OPTIONS "" CACHE STRING "Further compiler options for the code that tests spend their time in")
function(planar_mark_hot target)
  target_compile_options(${target} PRIVATE ${PLANAR2MQTT_HOT_OPTIONS})
  if(PLANAR2MQTT_HOT_OPTIONS)
    planar_use_precompiled(${target} hot)
  else()
    planar_use_precompiled(${target} common)
  endif()
endfunction()

# Clang takes a precompiled header only if that was made with the same optimisation.
if(PLANAR2MQTT_PRECOMPILE AND PLANAR2MQTT_HOT_OPTIONS)
  planar_precompile(hot ${common_headers})
  target_compile_options(precompiled_hot PRIVATE ${PLANAR2MQTT_HOT_OPTIONS})
endif()
