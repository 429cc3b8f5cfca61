file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_library(planar_fuzz_targets OBJECT ${sources})
target_link_libraries(planar_fuzz_targets PUBLIC planar_app)

# Any compiler can build the targets, which lets the linter see them. Only Clang has libFuzzer.
if(NOT PLANAR2MQTT_FUZZ)
  set_target_properties(planar_fuzz_targets PROPERTIES EXCLUDE_FROM_ALL ON)
  return()
endif()

add_executable(fuzzer)
target_link_libraries(fuzzer PRIVATE planar_fuzz_targets -fsanitize=fuzzer)
file(GLOB corpora CONFIGURE_DEPENDS corpus/*)
foreach(corpus IN LISTS corpora)
  cmake_path(GET corpus FILENAME target)
  file(GLOB inputs CONFIGURE_DEPENDS "${corpus}/*")
  add_test(NAME Corpus.${target} COMMAND fuzzer ${inputs})
  set_tests_properties(Corpus.${target} PROPERTIES LABELS unit ENVIRONMENT FUZZ_TARGET=${target})
endforeach()
