# Installs the unit and the example configuration. Both name paths under the prefix, which is not known
# until now, since `cmake --install --prefix` can change it.
file(REAL_PATH . here)
cmake_path(ABSOLUTE_PATH CMAKE_INSTALL_PREFIX BASE_DIRECTORY "${here}" NORMALIZE OUTPUT_VARIABLE prefix)
cmake_path(ABSOLUTE_PATH bindir BASE_DIRECTORY "${prefix}")
cmake_path(ABSOLUTE_PATH datadir BASE_DIRECTORY "${prefix}")
set(configuration "/etc/planar2mqtt/planar2mqtt.yaml")
if(NOT prefix MATCHES "^/usr(/local)?/?$")
  string(PREPEND configuration "${prefix}")
endif()

set(unit "${prefix}/lib/systemd/system/planar2mqtt.service")
message(STATUS "Installing: $ENV{DESTDIR}${unit}")
configure_file("${deploy}/systemd/planar2mqtt.service.in" "$ENV{DESTDIR}${unit}" @ONLY NO_SOURCE_PERMISSIONS)
list(APPEND CMAKE_INSTALL_MANIFEST_FILES "${unit}")

# It belongs to the user from now on, so it is never replaced, and stays out of the manifest.
if(EXISTS "$ENV{DESTDIR}${configuration}")
  message(STATUS "Keeping: $ENV{DESTDIR}${configuration}")
else()
  message(STATUS "Installing: $ENV{DESTDIR}${configuration}")
  configure_file("${deploy}/planar2mqtt.yaml.in" "$ENV{DESTDIR}${configuration}" @ONLY NO_SOURCE_PERMISSIONS)
endif()
