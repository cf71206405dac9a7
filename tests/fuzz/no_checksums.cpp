#include <cstddef>
#include <cstdint>

// The linker sends every call of libdeflate_crc32 here.
extern "C" uint32_t __wrap_libdeflate_crc32(uint32_t /*so_far*/, const void* /*bytes*/,
                                            size_t /*size*/) {
  return 0;
}
