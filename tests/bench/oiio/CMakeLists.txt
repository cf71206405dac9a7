if(TARGET bellevue_oiio)
  add_executable(bellevue-bench-oiio main.cpp)
  target_link_libraries(bellevue-bench-oiio PRIVATE Bellevue::oiio Bellevue::bellevue
                                                    benchmark::benchmark)
endif()
