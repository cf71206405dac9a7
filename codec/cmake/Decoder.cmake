# The library that only decodes. A stage's two directions share a source file, so the linker parts
# them: it joins the objects into one, and keeps what the decoding functions reach.
add_library(bellevue_decode STATIC)
add_library(Bellevue::decode ALIAS bellevue_decode)
target_link_libraries(bellevue_decode PRIVATE Bellevue::dependencies)
target_include_directories(bellevue_decode
                           PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>)
target_compile_definitions(bellevue_decode INTERFACE BELLEVUE_STATIC)
set_target_properties(bellevue_decode PROPERTIES EXPORT_NAME decode OUTPUT_NAME bellevuedecode
                                                 LINKER_LANGUAGE CXX)

# Elsewhere that is left to the program's own linker.
if(NOT CMAKE_EXECUTABLE_FORMAT STREQUAL ELF OR NOT CMAKE_OBJCOPY OR CMAKE_INTERPROCEDURAL_OPTIMIZATION
   OR CMAKE_CXX_FLAGS MATCHES "-flto|-fsanitize|-m32")
  target_sources(bellevue_decode PRIVATE $<TARGET_OBJECTS:bellevue_core>)
  return()
endif()

# Only the vector kernels are compiled again, for one target.
add_core_objects(bellevue_decode_kernels ${vector_sources})
target_compile_definitions(bellevue_decode_kernels PRIVATE BELLEVUE_DECODER_ONLY)
set(objects "$<FILTER:$<TARGET_OBJECTS:bellevue_core>,EXCLUDE,${vector_files}>"
            $<TARGET_OBJECTS:bellevue_decode_kernels>)

set(roots ${public_functions})
list(FILTER roots INCLUDE REGEX
     "^bellevue_(decode|probe|recognize|load|show|look_|free|version|simd|context_|scale_to_fit|attribute_read)")
list(TRANSFORM roots PREPEND --undefined=)
add_custom_command(OUTPUT decoder.o
                   COMMAND ${CMAKE_LINKER} -r --gc-sections ${roots} ${objects} -o decoder.o
                   # Or else what the encoder calls would still be asked for.
                   COMMAND ${CMAKE_OBJCOPY} --strip-unneeded decoder.o
                   DEPENDS bellevue_core bellevue_decode_kernels ${objects}
                   COMMAND_EXPAND_LISTS VERBATIM)
target_sources(bellevue_decode PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/decoder.o)
