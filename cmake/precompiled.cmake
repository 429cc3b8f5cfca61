# Third-party headers that nearly every unit has are compiled once. A build without this still finds a missing #include.
option(PLANAR2MQTT_PRECOMPILE "Precompile third-party headers" OFF)

# Not Asio, which clashes with the kernel's headers in the few files that need those.
set(common_headers <algorithm> <chrono> <deque> <filesystem> <fstream> <functional> <future> <map> <memory> <random>
  <ranges> <set> <sstream> <thread> <unordered_map> <variant> <fmt/format.h> <nlohmann/json.hpp> <tl/expected.hpp>
  <condition_variable> <coroutine> <list> <mutex> <unordered_set> <fmt/ranges.h>)

# planar_precompile(NAME HEADERS...)
function(planar_precompile name)
  if(NOT PLANAR2MQTT_PRECOMPILE)
    return()
  endif()
  file(CONFIGURE OUTPUT precompiled_${name}.cpp CONTENT "")
  add_library(precompiled_${name} OBJECT EXCLUDE_FROM_ALL "${CMAKE_CURRENT_BINARY_DIR}/precompiled_${name}.cpp")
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
# Without those options, the target takes the precompiled headers `otherwise`.
function(planar_mark_hot target otherwise)
  target_compile_options(${target} PRIVATE ${PLANAR2MQTT_HOT_OPTIONS})
  if(PLANAR2MQTT_HOT_OPTIONS)
    planar_use_precompiled(${target} hot)
  else()
    planar_use_precompiled(${target} ${otherwise})
  endif()
endfunction()

# A precompiled header serves only the optimisation that it was made with.
if(PLANAR2MQTT_PRECOMPILE AND CMAKE_BUILD_TYPE STREQUAL "Release")
  planar_precompile(small ${common_headers})
  target_compile_options(precompiled_small PRIVATE -Oz)
endif()
if(PLANAR2MQTT_PRECOMPILE AND PLANAR2MQTT_HOT_OPTIONS)
  planar_precompile(hot ${common_headers})
  target_compile_options(precompiled_hot PRIVATE ${PLANAR2MQTT_HOT_OPTIONS})
endif()
