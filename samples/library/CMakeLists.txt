cmake_minimum_required(VERSION 3.22)
project(BellevueExample LANGUAGES C)

set(BELLEVUE_GIT_URL "" CACHE STRING "Fetch Bellevue from here instead of using an installed one")
if(BELLEVUE_GIT_URL)
  include(FetchContent)
  FetchContent_Declare(Bellevue GIT_REPOSITORY ${BELLEVUE_GIT_URL} GIT_TAG main)
  FetchContent_MakeAvailable(Bellevue)
else()
  find_package(Bellevue 1.0 REQUIRED)
endif()

add_executable(round_trip round_trip.c)
target_link_libraries(round_trip PRIVATE Bellevue::bellevue)
