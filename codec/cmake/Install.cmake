# Installs the library with what find_package and pkg-config need. Every path is relative, so the
# prefix can be chosen at install time and moved afterwards.
include(CMakePackageConfigHelpers)
set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/Bellevue)

install(TARGETS bellevue EXPORT BellevueShared
        LIBRARY COMPONENT runtime NAMELINK_COMPONENT dev
        RUNTIME COMPONENT runtime
        ARCHIVE COMPONENT dev
        INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(TARGETS bellevue_static bellevue_decode EXPORT BellevueStatic ARCHIVE COMPONENT dev
        INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(FILES ${PROJECT_SOURCE_DIR}/LICENSE DESTINATION ${CMAKE_INSTALL_DATADIR}/doc/libbellevue1
        RENAME copyright COMPONENT runtime)
install(DIRECTORY include/bellevue TYPE INCLUDE COMPONENT dev)

install(EXPORT BellevueShared NAMESPACE Bellevue:: DESTINATION ${package_dir} COMPONENT dev)
install(EXPORT BellevueStatic NAMESPACE Bellevue:: DESTINATION ${package_dir} COMPONENT dev)
write_basic_package_version_file(BellevueConfigVersion.cmake COMPATIBILITY SameMajorVersion)
install(FILES cmake/BellevueConfig.cmake cmake/Dependencies.cmake
              ${CMAKE_CURRENT_BINARY_DIR}/BellevueConfigVersion.cmake
        DESTINATION ${package_dir} COMPONENT dev)

set(cxx_libraries ${CMAKE_CXX_IMPLICIT_LINK_LIBRARIES})
list(FILTER cxx_libraries INCLUDE REGEX "^(stdc\\+\\+|c\\+\\+|m)$")
list(TRANSFORM cxx_libraries PREPEND -l)
list(JOIN cxx_libraries " " cxx_libraries)
file(RELATIVE_PATH pc_to_prefix ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig ${CMAKE_INSTALL_PREFIX})
string(REGEX REPLACE "/$" "" pc_to_prefix ${pc_to_prefix})
file(RELATIVE_PATH prefix_to_include ${CMAKE_INSTALL_PREFIX} ${CMAKE_INSTALL_FULL_INCLUDEDIR})
file(RELATIVE_PATH prefix_to_lib ${CMAKE_INSTALL_PREFIX} ${CMAKE_INSTALL_FULL_LIBDIR})
foreach(name bellevue bellevuedecode)
  configure_file(cmake/${name}.pc.in ${name}.pc @ONLY)
  install(FILES ${CMAKE_CURRENT_BINARY_DIR}/${name}.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig
          COMPONENT dev)
endforeach()
