# The configuration's JSON Schema, with every built-in model as an example, so that editors offer them.
set(schema_source "${PROJECT_SOURCE_DIR}/deploy/planar2mqtt.schema.json")
file(GLOB profile_files CONFIGURE_DEPENDS "${PROJECT_SOURCE_DIR}/protocol/profiles/*.json")
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS "${schema_source}" ${profile_files})

set(model_names "")
foreach(profile_file IN LISTS profile_files)
  file(READ "${profile_file}" profile)
  string(JSON models GET "${profile}" models)
  string(REGEX MATCHALL [["[^"]+"]] models "${models}")
  list(APPEND model_names ${models})
endforeach()
list(JOIN model_names ", " model_names)

file(READ "${schema_source}" schema)
string(REPLACE [=["examples": ["EP6524K"]]=] "\"examples\": [${model_names}]" schema "${schema}")
file(CONFIGURE OUTPUT planar2mqtt.schema.json CONTENT "@schema@" @ONLY)
