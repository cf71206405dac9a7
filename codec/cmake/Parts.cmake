# What the user has asked for, and the list of what will be built.

# An option for a part that needs another project: ON insists on it, and AUTO takes it if it can.
function(bellevue_optional_part option default text)
  set(${option} ${default} CACHE STRING "${text}: ON, OFF, or AUTO for if it can be built")
  set_property(CACHE ${option} PROPERTY STRINGS AUTO ON OFF)
endfunction()

function(bellevue_will_build part)
  set_property(GLOBAL APPEND_STRING PROPERTY bellevue_built "\n     ${part}")
endfunction()

# An error if `option` asks for it.
function(bellevue_cannot_build part option reason)
  string(TOUPPER "${${option}}" wish)
  if(NOT wish)
    set(reason "${option} is off")
  elseif(NOT wish STREQUAL "AUTO")
    message(FATAL_ERROR "${option} asks for ${part}, but ${reason}")
  endif()
  set_property(GLOBAL APPEND_STRING PROPERTY bellevue_left_out "\n     ${part}: ${reason}")
endfunction()

function(bellevue_list_parts)
  get_property(built GLOBAL PROPERTY bellevue_built)
  get_property(left_out GLOBAL PROPERTY bellevue_left_out)
  if(left_out)
    string(PREPEND left_out "\n   and will not build:")
  endif()
  message(STATUS "Bellevue ${PROJECT_VERSION} will build:${built}${left_out}")
endfunction()
