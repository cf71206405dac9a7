# The library that only decodes. A stage's two directions share a source file, so the linker parts
# them: it joins the objects into one, and keeps what the decoding functions reach.
add_library(bellevue_decode STATIC)
add_library(Bellevue::decode ALIAS bellevue_decode)
target_link_libraries(bellevue_decode PRIVATE Bellevue::dependencies)
target_include_directories(bellevue_decode
                           PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>)
target_compile_definitions(bellevue_decode INTERFACE BELLEVUE_STATIC)
set_target_properties(bellevue_decode PROPERTIES EXPORT_NAME decode OUTPUT_NAME bellevuedecode
                                                 EXPORT_COMPILE_COMMANDS OFF)

# Other platforms, and builds that are about something else than the code's size, leave that to the
# program's own linker.
if(NOT CMAKE_EXECUTABLE_FORMAT STREQUAL ELF OR NOT CMAKE_OBJCOPY OR CMAKE_UNITY_BUILD
   OR CMAKE_INTERPROCEDURAL_OPTIMIZATION OR CMAKE_CXX_FLAGS MATCHES "-flto|-fsanitize|-m32")
  target_sources(bellevue_decode PRIVATE $<TARGET_OBJECTS:bellevue_core>)
  return()
endif()

# The full library's objects would make it twice as large. Each part here takes those of the
# remaining sources that match, as one batch. Of an inline function the linker keeps the first copy.
set(remaining ${core_sources})
set(parts)
set(objects)
list(FILTER remaining EXCLUDE REGEX "/src/(modern/choices/.*|[a-z]+/encoder\\.cpp)$")
function(add_decoder_part name pattern)
  set(sources ${remaining})
  list(FILTER sources INCLUDE REGEX "/src/(${pattern})[a-z_/]*\\.cpp$")
  list(REMOVE_ITEM remaining ${sources})
  add_core_objects(${name} ${sources})
  set_target_properties(${name} PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0
                                           EXPORT_COMPILE_COMMANDS OFF)
  target_compile_definitions(${name} PRIVATE BELLEVUE_DECODER_ONLY)
  target_compile_options(${name} PRIVATE "$<$<NOT:$<CONFIG:Debug>>:${ARGN}>" -fno-rtti)
  if(CMAKE_CXX_COMPILER_ID STREQUAL GNU)
    # Only the functions that an exception can pass get tables for unwinding.
    target_compile_options(${name} PRIVATE -fno-asynchronous-unwind-tables -fno-dwarf2-cfi-asm
                                           -fno-reorder-blocks-and-partition -Wno-subobject-linkage)
  endif()
  set(remaining ${remaining} PARENT_SCOPE)
  set(parts ${parts} ${name} PARENT_SCOPE)
  set(objects ${objects} $<TARGET_OBJECTS:${name}> PARENT_SCOPE)
endfunction()

add_decoder_part(bellevue_decode_kernels "[a-z_/]*vector" -O3)
# What loops over pixels or rows keeps GCC's vectorizer, but is not copied for rare cases.
set(gcc_flags -fvect-cost-model=dynamic --param=vect-epilogues-nomask=0 -falign-functions=1
              -falign-jumps=1 --param=max-inline-insns-single=20 --param=max-inline-insns-auto=8
              --param=inline-heuristics-hint-percent=100 -fno-thread-jumps)
set(loops classic/packing common/samples pixels/alpha pixels/colour pixels/reducer modern/base/
          modern/entropy/ modern/prediction/filters modern/prediction/median
          modern/lossless/near_repeats modern/lossless/palette modern/lossless/value_map
          modern/lossy/narrowing modern/lossy/pinned_blocks modern/lossy/tile_decoder)
list(JOIN loops | loops)
add_decoder_part(bellevue_decode_loops ${loops} -O2 "$<$<CXX_COMPILER_ID:GNU>:${gcc_flags}>")
# Frame pointers shorten the tables for unwinding.
add_decoder_part(bellevue_decode_rest "[a-z]" -Os -fno-omit-frame-pointer)

set(roots ${public_functions})
list(FILTER roots INCLUDE REGEX
     "^bellevue_(decode|probe|recognize|load|show|look_|free|version|simd|context_|scale_to_fit|attribute_read)")
list(TRANSFORM roots PREPEND --undefined=)
add_custom_command(OUTPUT decoder.o
                   COMMAND ${CMAKE_LINKER} -r --gc-sections ${roots} ${objects} -o decoder.o
                   # Or else what the encoder calls would still be asked for.
                   COMMAND ${CMAKE_OBJCOPY} --strip-unneeded decoder.o
                   DEPENDS ${parts} ${objects}
                   COMMAND_EXPAND_LISTS VERBATIM)
file(CONFIGURE OUTPUT language.cpp CONTENT "// Tells CMake that users must link the C++ library.\n")
target_sources(bellevue_decode PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/decoder.o
                                       ${CMAKE_CURRENT_BINARY_DIR}/language.cpp)
