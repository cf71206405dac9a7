# The shared logic is compiled once for each version of GIMP that is installed, against the host.h
# of that version's front end.
find_package(PkgConfig)
if(NOT PKG_CONFIG_FOUND)
  bellevue_cannot_build("the GIMP plug-in" BELLEVUE_GIMP "pkg-config, which finds GIMP, is missing")
  return()
endif()
find_package(Threads REQUIRED)
file(GLOB common_sources CONFIGURE_DEPENDS common/*.cpp)

set(obstacle "neither GIMP 2.10 nor GIMP 3 was found through pkg-config")

function(add_gimp_plugin major minimum)
  pkg_check_modules(GIMP${major} QUIET IMPORTED_TARGET gimpui-${major}.0>=${minimum})
  if(NOT GIMP${major}_FOUND)
    return()
  endif()
  # GIMP names a user's folder for its release, such as 2.10, and the system's for its API.
  string(REGEX MATCH "^[0-9]+\\.[0-9]+" release "${GIMP${major}_VERSION}")
  # From 0.16 gexiv2 has another name. With both installed, it must be the one that GIMP loads.
  set(gexiv2 gexiv2>=0.14 gexiv2-0.16)
  if(gexiv2-0.16 IN_LIST GIMP${major}_STATIC_LIBRARIES)
    set(gexiv2 gexiv2-0.16)
  endif()
  pkg_search_module(GEXIV2_FOR${major} QUIET IMPORTED_TARGET ${gexiv2})
  pkg_check_modules(LCMS2 QUIET IMPORTED_TARGET lcms2)
  if(NOT GEXIV2_FOR${major}_FOUND)
    set(obstacle "GIMP ${release} was found without gexiv2 0.14 or later" PARENT_SCOPE)
    return()
  elseif(NOT LCMS2_FOUND)
    set(obstacle "GIMP ${release} was found without Little CMS 2" PARENT_SCOPE)
    return()
  endif()
  bellevue_will_build("the GIMP plug-in, for GIMP ${release}")
  pkg_get_variable(gimp_prefix gimp-${major}.0 prefix)
  pkg_get_variable(gimp_folder gimp-${major}.0 gimplibdir)
  file(RELATIVE_PATH system_folder ${gimp_prefix} ${gimp_folder}/plug-ins/file-bellevue)
  set(user_folder ${release}/plug-ins/file-bellevue)
  file(RELATIVE_PATH library_from_plugin ${CMAKE_INSTALL_PREFIX}/${system_folder}
       ${CMAKE_INSTALL_FULL_LIBDIR})

  set(target file-bellevue-gimp${major})
  file(GLOB front_end_sources CONFIGURE_DEPENDS gimp${major}/*.cpp)
  add_executable(${target} ${common_sources} ${front_end_sources})
  target_include_directories(${target} PRIVATE . gimp${major})
  target_link_libraries(${target} PRIVATE ${hosted_codec} PkgConfig::GIMP${major}
                                          PkgConfig::GEXIV2_FOR${major} PkgConfig::LCMS2
                                          bellevue_support Threads::Threads)
  set_target_properties(${target} PROPERTIES
                        OUTPUT_NAME file-bellevue
                        RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/gimp/${user_folder}
                        INSTALL_RPATH "${own_folder};${own_folder}/${library_from_plugin}"
                        GIMP_RELEASE ${release}
                        GIMP_SYSTEM_FOLDER ${gimp_folder})

  install(TARGETS ${target} RUNTIME DESTINATION ${system_folder} COMPONENT gimp)
  # For the script install-for-user: a folder that holds the library too, and can go anywhere.
  install(TARGETS ${target} RUNTIME DESTINATION ${user_folder}
          COMPONENT gimp-user EXCLUDE_FROM_ALL)
  if(NOT WIN32)
    install(FILES $<TARGET_FILE:bellevue> RENAME $<TARGET_SONAME_FILE_NAME:bellevue>
            DESTINATION ${user_folder} COMPONENT gimp-user EXCLUDE_FROM_ALL)
  endif()
endfunction()

add_gimp_plugin(2 2.10)
add_gimp_plugin(3 3.0)
if(NOT TARGET file-bellevue-gimp2 AND NOT TARGET file-bellevue-gimp3)
  bellevue_cannot_build("the GIMP plug-in" BELLEVUE_GIMP "${obstacle}")
endif()
