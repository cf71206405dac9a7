# Installs the library with what find_package and pkg-config need. Every path is relative, so the
# prefix can be chosen at install time and moved afterwards.
include(CMakePackageConfigHelpers)
set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/Bellevue)

install(TARGETS bellevue EXPORT Bellevue
        LIBRARY COMPONENT runtime NAMELINK_COMPONENT dev
        INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(FILES ${PROJECT_SOURCE_DIR}/LICENSE DESTINATION ${CMAKE_INSTALL_DATADIR}/doc/libbellevue1
        RENAME copyright COMPONENT runtime)
install(DIRECTORY include/bellevue TYPE INCLUDE COMPONENT dev)

install(EXPORT Bellevue NAMESPACE Bellevue:: FILE BellevueConfig.cmake DESTINATION ${package_dir}
        COMPONENT dev)
write_basic_package_version_file(BellevueConfigVersion.cmake COMPATIBILITY SameMajorVersion)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/BellevueConfigVersion.cmake DESTINATION ${package_dir}
        COMPONENT dev)

file(RELATIVE_PATH pc_to_prefix ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig ${CMAKE_INSTALL_PREFIX})
string(REGEX REPLACE "/$" "" pc_to_prefix ${pc_to_prefix})
file(RELATIVE_PATH prefix_to_include ${CMAKE_INSTALL_PREFIX} ${CMAKE_INSTALL_FULL_INCLUDEDIR})
file(RELATIVE_PATH prefix_to_lib ${CMAKE_INSTALL_PREFIX} ${CMAKE_INSTALL_FULL_LIBDIR})
configure_file(cmake/bellevue.pc.in bellevue.pc @ONLY)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/bellevue.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig
        COMPONENT dev)
