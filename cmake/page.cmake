# Makes each file of the web page a raw string literal, which app/web/page_files.cpp includes.
file(GLOB page_files CONFIGURE_DEPENDS "${PROJECT_SOURCE_DIR}/app/web/page/*")
list(FILTER page_files INCLUDE REGEX "\\.(css|html|js|svg)$")
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${page_files})
set(literals "")
foreach(page_file IN LISTS page_files)
  file(READ "${page_file}" text)
  # Comments and indentation are a third of the files. This goes by the text alone, so no string may span
  # lines or hold the start of a block comment.
  string(REGEX REPLACE "/\\*[^*]*\\*+([^/*][^*]*\\*+)*/" "" text "${text}")
  string(REGEX REPLACE "(^|\n) *//[^\n]*" "" text "${text}")
  string(REGEX REPLACE "\n[ \n]+" "\n" text "${text}")
  cmake_path(GET page_file FILENAME name)
  string(APPEND literals "{\"/${name}\", R\"page(${text})page\"},\n")
endforeach()
string(SHA256 page_version "${literals}")
string(SUBSTRING "${page_version}" 0 16 page_version)
file(CONFIGURE OUTPUT page_files.inc CONTENT "@literals@" @ONLY)
file(CONFIGURE OUTPUT page_version.inc CONTENT "\"@page_version@\"\n" @ONLY)
