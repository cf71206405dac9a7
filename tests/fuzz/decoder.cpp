// Any bytes must give pixels or a named error: no crash, no hang and no large allocation.
#include <bellevue/bellevue.hpp>

#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <cstring>
#include <vector>

#include "support/frames.h"

namespace bellevue::test {
namespace {

void ReadSelection(Decoder& decoder, Random& random) {
  std::vector<bellevue_selected> selection = AnySelection(decoder.frame(), random);
  selection.back().type = random.Between(BELLEVUE_UINT8, BELLEVUE_UINT32);
  decoder.Select(selection);
  decoder.ReadView();
  decoder.Select({});
}

void ReadPicture(Decoder& decoder, Random& random) {
  Look look;
  look.layout = random.Between(BELLEVUE_LAYOUT_OWN, BELLEVUE_LAYOUT_BGRA);
  look.type = random.Between(BELLEVUE_UINT8, BELLEVUE_UINT32);
  look.alpha = random.Between(BELLEVUE_ALPHA_AS_STORED, BELLEVUE_ALPHA_PREMULTIPLIED);
  look.curve = random.Between(BELLEVUE_CURVE_AS_STORED, BELLEVUE_CURVE_AUTO);
  look.exposure = static_cast<float>(random.Between(0, 1));
  look.bottom_up = random.Between(0, 1);
  look.fit_side = 1 << random.Between(0, 9);
  look.weigh_by_alpha = random.Between(0, 1);
  decoder.Show(look);
  decoder.ReadView();
}

void DecodeSomehow(const uint8_t* file, size_t size) {
  // The size stands in for a choice of its own, so that an input is a plain file.
  Random random(size);
  Context context;
  context.simd = random.Between(BELLEVUE_SIMD_BEST, BELLEVUE_SIMD_AVX512);
  context.threads = random.Between(1, 2);
  context.limits.max_pixels = 1 << 20;
  context.limits.max_metadata_bytes = 1 << 20;
  context.more_limits.max_image_bytes = 8 << 20;
  context.frames = random.Between(0, 15) == 0 ? 0 : 1;
  if (random.Between(0, 3) == 0) {
    context.damage = [](void* /*user*/, const bellevue_damage* damage) {
      if (damage->scale > BELLEVUE_MAX_SCALE) {
        std::abort();
      }
    };
  }
  const auto read = [file](uint64_t offset, void* data, size_t count) {
    std::memcpy(data, file + offset, count);
  };
  Decoder decoder =
      random.Between(0, 1) == 0 ? Decoder(file, size, context) : Decoder(read, size, context);
  if (!Recognize(file, size) || decoder.metadata().orientation > 8) {
    std::abort();
  }
  decoder.WeighByAlpha(random.Between(0, 3) == 0);
  const View reduced = decoder.SetView(View(1 << random.Between(0, 5)));
  decoder.SetView(View(reduced.scale, random.Between(0, static_cast<int>(reduced.width) - 1),
                       random.Between(0, static_cast<int>(reduced.height) - 1)));
  decoder.ReadView();
  ReadSelection(decoder, random);
  ReadPicture(decoder, random);
  decoder.Verify();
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
