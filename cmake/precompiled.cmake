# Third-party headers that nearly every unit has, compiled once. Only the sanitizers' presets ask for this: the
# others go without, so they still find a missing #include.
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
