# The package is plain Python over the shared library, so one copy serves every version.
set(BELLEVUE_PYTHON_DIR lib/python3/dist-packages CACHE STRING
    "Where the Python package is installed, from the prefix")
set(package ${BELLEVUE_PYTHON_DIR}/bellevue)
cmake_path(ABSOLUTE_PATH package BASE_DIRECTORY ${CMAKE_INSTALL_PREFIX} OUTPUT_VARIABLE full_package)
if(WIN32)
  file(RELATIVE_PATH to_library ${full_package} ${CMAKE_INSTALL_FULL_BINDIR})
  set(library $<TARGET_FILE_NAME:bellevue>)
else()
  file(RELATIVE_PATH to_library ${full_package} ${CMAKE_INSTALL_FULL_LIBDIR})
  set(library $<TARGET_SONAME_FILE_NAME:bellevue>)
endif()
set(note ${CMAKE_CURRENT_BINARY_DIR}/config-$<CONFIG>/library.txt)
file(GENERATE OUTPUT ${note} CONTENT "${to_library}/${library}\n")

file(GLOB modules CONFIGURE_DEPENDS bellevue/*.py)
install(FILES ${modules} bellevue/py.typed ${note} DESTINATION ${package} COMPONENT python)

# For setup.py: a wheel has the library inside the package.
set(wheel_note ${CMAKE_CURRENT_BINARY_DIR}/config-$<CONFIG>/wheel/library.txt)
file(GENERATE OUTPUT ${wheel_note} CONTENT "$<TARGET_FILE_NAME:bellevue>\n")
install(FILES $<TARGET_FILE:bellevue> ${wheel_note} DESTINATION bellevue
        COMPONENT wheel EXCLUDE_FROM_ALL)
