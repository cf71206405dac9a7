include(${CMAKE_CURRENT_LIST_DIR}/BellevueShared.cmake)

# Components, as only their users need what the codec links.
if("static" IN_LIST Bellevue_FIND_COMPONENTS OR "decode" IN_LIST Bellevue_FIND_COMPONENTS)
  enable_language(CXX) # For the linker, in a project of C.
  include(${CMAKE_CURRENT_LIST_DIR}/Dependencies.cmake)
  include(${CMAKE_CURRENT_LIST_DIR}/BellevueStatic.cmake)
  set(Bellevue_static_FOUND ON)
  set(Bellevue_decode_FOUND ON)
endif()
