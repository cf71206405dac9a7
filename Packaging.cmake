# One Debian package for each install component, with the `package` preset, or a zip for Windows.
set(CPACK_PACKAGE_CONTACT "The Bellevue authors" CACHE STRING "The packages' Maintainer field")
set(CPACK_RESOURCE_FILE_LICENSE ${PROJECT_SOURCE_DIR}/LICENSE)
set(CPACK_STRIP_FILES ON)
set(CPACK_VERBATIM_VARIABLES ON)
set(CPACK_INSTALL_DEFAULT_DIRECTORY_PERMISSIONS # Whatever the builder's umask.
    OWNER_READ OWNER_WRITE OWNER_EXECUTE GROUP_READ GROUP_EXECUTE WORLD_READ WORLD_EXECUTE)

get_cmake_property(CPACK_COMPONENTS_ALL COMPONENTS)
list(REMOVE_ITEM CPACK_COMPONENTS_ALL gimp-user wheel) # Other installers take those.

if(WIN32)
  set(CPACK_GENERATOR ZIP)
  set(CPACK_PACKAGE_FILE_NAME bellevue-${PROJECT_VERSION}-windows)
  if(BELLEVUE_MINGW_PREFIX) # Those of the libraries that are linked in.
    install(DIRECTORY ${BELLEVUE_MINGW_PREFIX}/licences DESTINATION ${CMAKE_INSTALL_DATADIR}/doc
            COMPONENT runtime)
  endif()
  include(CPack)
  return()
endif()

set(CPACK_GENERATOR DEB)
set(CPACK_DEB_COMPONENT_INSTALL ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION graphics)
set(CPACK_DEBIAN_ENABLE_COMPONENT_DEPENDS ON)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS_PRIVATE_DIRS ${PROJECT_BINARY_DIR}/codec)

set(CPACK_DEBIAN_RUNTIME_PACKAGE_NAME libbellevue${PROJECT_VERSION_MAJOR})
set(CPACK_DEBIAN_RUNTIME_PACKAGE_SECTION libs)
set(CPACK_DEBIAN_RUNTIME_DESCRIPTION "The shared library.")
# CPack can write these itself, but then tries to for the plug-ins too.
set(control ${PROJECT_BINARY_DIR}/debian)
file(WRITE ${control}/triggers "activate-noawait ldconfig\n")
file(WRITE ${control}/shlibs "libbellevue ${PROJECT_VERSION_MAJOR} "
           "${CPACK_DEBIAN_RUNTIME_PACKAGE_NAME} (>= ${PROJECT_VERSION})\n")
set(CPACK_DEBIAN_RUNTIME_PACKAGE_CONTROL_EXTRA ${control}/triggers ${control}/shlibs)

set(CPACK_DEBIAN_DEV_PACKAGE_NAME libbellevue-dev)
set(CPACK_DEBIAN_DEV_PACKAGE_SECTION libdevel)
set(CPACK_DEBIAN_DEV_DESCRIPTION "The headers, the static library, and the files for CMake and pkg-config.")

set(CPACK_DEBIAN_TOOLS_PACKAGE_NAME bellevue)
set(CPACK_DEBIAN_TOOLS_DESCRIPTION "The command line, and thumbnails for file managers.")

set(CPACK_DEBIAN_MOUNT_PACKAGE_NAME bellevue-mount)
set(CPACK_DEBIAN_MOUNT_PACKAGE_DEPENDS fuse3)
set(CPACK_DEBIAN_MOUNT_DESCRIPTION "Shows a converted folder as it was, to any program.")

set(CPACK_DEBIAN_OIIO_PACKAGE_NAME bellevue-oiio)
set(CPACK_DEBIAN_OIIO_PACKAGE_RECOMMENDS openimageio-tools)
set(CPACK_DEBIAN_OIIO_DESCRIPTION "The OpenImageIO plug-in and its launcher.")

set(CPACK_DEBIAN_GIMP_PACKAGE_NAME bellevue-gimp)
set(CPACK_DEBIAN_GIMP_PACKAGE_DEPENDS gimp)
set(CPACK_DEBIAN_GIMP_DESCRIPTION "The GIMP plug-in.")

set(CPACK_DEBIAN_PYTHON_PACKAGE_NAME python3-bellevue)
set(CPACK_DEBIAN_PYTHON_PACKAGE_SECTION python)
set(CPACK_DEBIAN_PYTHON_PACKAGE_DEPENDS "python3, python3-numpy")
set(CPACK_DEBIAN_PYTHON_PACKAGE_SUGGESTS python3-pil)
set(CPACK_DEBIAN_PYTHON_DESCRIPTION "The Python package, with its plug-in for Pillow.")
# Python leaves compiled copies there.
file(CONFIGURE OUTPUT ${control}/python/prerm
     CONTENT "#!/bin/sh\nrm -rf /usr/${BELLEVUE_PYTHON_DIR}/bellevue/__pycache__\n")
set(CPACK_DEBIAN_PYTHON_PACKAGE_CONTROL_EXTRA ${control}/python/prerm)
set(CPACK_DEBIAN_PYTHON_PACKAGE_CONTROL_STRICT_PERMISSION ON)

foreach(component DEV TOOLS OIIO GIMP PYTHON)
  set(CPACK_COMPONENT_${component}_DEPENDS runtime)
endforeach()
set(CPACK_COMPONENT_MOUNT_DEPENDS runtime tools)

include(CPack)
