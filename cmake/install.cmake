# What `cmake --install` puts in place. The Debian package and the container are made of the same.
include(GNUInstallDirs)
set(deploy "${PROJECT_SOURCE_DIR}/deploy")

install(TARGETS planar2mqtt)
install(FILES "${deploy}/planar2mqtt.1" DESTINATION "${CMAKE_INSTALL_MANDIR}/man1")
install(FILES "${deploy}/completion.bash" RENAME planar2mqtt
  DESTINATION "${CMAKE_INSTALL_DATADIR}/bash-completion/completions")
install(FILES "${deploy}/systemd/planar2mqtt.sysusers" RENAME planar2mqtt.conf DESTINATION lib/sysusers.d)
install(DIRECTORY "${deploy}/node-red" "${deploy}/schemas" DESTINATION "${CMAKE_INSTALL_DATADIR}/planar2mqtt")
install(FILES "${PROJECT_BINARY_DIR}/planar2mqtt.schema.json" DESTINATION "${CMAKE_INSTALL_DATADIR}/planar2mqtt")
install(FILES "${deploy}/prometheus/alerts.yml" DESTINATION "${CMAKE_INSTALL_DATADIR}/planar2mqtt")

install(CODE "
  set(deploy [[${deploy}]])
  set(bindir [[${CMAKE_INSTALL_BINDIR}]])
  set(datadir [[${CMAKE_INSTALL_DATADIR}]])")
install(SCRIPT "${CMAKE_CURRENT_LIST_DIR}/install_service.cmake")
