// Any bytes must give pixels or a named error: no crash, no hang and no large allocation.
#include <bellevue/bellevue.hpp>

#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <cstring>

#include "support/images.h"

namespace bellevue::test {
namespace {

void DecodeSomehow(const uint8_t* file, size_t size) {
  // The size stands in for a choice of its own, so that an input is a plain file.
  Random random(size);
  Context context;
  context.simd = random.Between(BELLEVUE_SIMD_BEST, BELLEVUE_SIMD_AVX512);
  context.threads = random.Between(1, 2);
  context.limits.max_pixels = 1 << 20;
  const auto read = [file](uint64_t offset, void* data, size_t count) {
    std::memcpy(data, file + offset, count);
  };
  Decoder decoder =
      random.Between(0, 1) == 0 ? Decoder(file, size, context) : Decoder(read, size, context);
  if (!Recognize(file, size) || decoder.metadata().orientation > 8) {
    std::abort();
  }
  const View reduced = decoder.SetView(View(1 << random.Between(0, 5)));
  decoder.SetView(View(reduced.scale, random.Between(0, static_cast<int>(reduced.width) - 1),
                       random.Between(0, static_cast<int>(reduced.height) - 1)));
  decoder.ReadView();
  decoder.SetView(View());
  decoder.ReadView();
}

}  // namespace
}  // namespace bellevue::test

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  try {
    bellevue::test::DecodeSomehow(data, size);
  } catch (const bellevue::Error& error) {
    // These would blame the caller or the library for what is the file's fault.
    if (error.status() == BELLEVUE_ERROR_ARGUMENT || error.status() == BELLEVUE_ERROR_INTERNAL ||
        error.status() == BELLEVUE_ERROR_MEMORY) {
      throw;
    }
  }
  return 0;
}
