file(GLOB c_headers ${CMAKE_CURRENT_SOURCE_DIR}/include/bellevue/*.h)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${c_headers})
set(public_functions)
foreach(header ${c_headers})
  file(READ ${header} text)
  string(REGEX MATCHALL "\nBELLEVUE_API [^(]*" declarations "${text}")
  foreach(declaration ${declarations})
    string(REGEX MATCH "[a-z_0-9]+$" name "${declaration}")
    list(APPEND public_functions ${name})
  endforeach()
endforeach()

# The shared library exports the C API alone. Hidden visibility would still let the standard
# library's templates out.
if(WIN32)
  # By a list, so that the static library can be made of the same objects.
  list(JOIN public_functions "\n  " exports)
  file(CONFIGURE OUTPUT bellevue.def CONTENT "EXPORTS\n  ${exports}\n")
  target_sources(bellevue PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/bellevue.def)
  target_compile_definitions(bellevue_core PUBLIC BELLEVUE_STATIC)
elseif(APPLE)
  target_link_options(bellevue PRIVATE LINKER:-exported_symbol,_bellevue_* LINKER:-dead_strip_dylibs)
else()
  # Highway's library is slow to load: --as-needed drops it.
  set(export_map ${CMAKE_CURRENT_LIST_DIR}/exports.map)
  target_link_options(bellevue PRIVATE LINKER:--version-script=${export_map} LINKER:--as-needed)
  set_target_properties(bellevue PROPERTIES LINK_DEPENDS ${export_map})
endif()
