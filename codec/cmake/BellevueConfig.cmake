include(${CMAKE_CURRENT_LIST_DIR}/BellevueShared.cmake)

# A component, as only its users need what the codec links.
if("static" IN_LIST Bellevue_FIND_COMPONENTS)
  enable_language(CXX) # For the linker, in a project of C.
  include(${CMAKE_CURRENT_LIST_DIR}/Dependencies.cmake)
  include(${CMAKE_CURRENT_LIST_DIR}/BellevueStatic.cmake)
  set(Bellevue_static_FOUND ON)
endif()
