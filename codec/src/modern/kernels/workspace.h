// What one thread needs to code a tile.
#ifndef BELLEVUE_MODERN_KERNELS_WORKSPACE_H_
#define BELLEVUE_MODERN_KERNELS_WORKSPACE_H_

#include <zstd.h>

#include "modern/base/arena.h"
#include "modern/base/spare.h"
#include "modern/kernels/kernels.h"

namespace bellevue::core::modern {

struct Compressor {
  using Object = ZSTD_CCtx;
  static Object* Create() { return ZSTD_createCCtx(); }
  static void Destroy(Object* context) { ZSTD_freeCCtx(context); }
  static bool IsWorthKeeping(Object* context) { return ZSTD_sizeof_CCtx(context) <= 1 << 21; }
};

struct Decompressor {
  using Object = ZSTD_DCtx;
  static Object* Create() { return ZSTD_createDCtx(); }
  static void Destroy(Object* context) { ZSTD_freeDCtx(context); }
  static bool IsWorthKeeping(Object* /*context*/) { return true; }
};

struct Workspace {
  Workspace(const KernelSet& kernels_to_use, size_t arena_block_bytes, int encoder_effort)
      : arena(arena_block_bytes), kernel_set(kernels_to_use), effort(encoder_effort) {}

  template <class T>
  [[nodiscard]] const Kernels<T>& kernels() const {
    return kernel_set.For<T>();
  }

  Arena arena;
  const KernelSet& kernel_set;
  int effort;
  // Making one asks the processor what it is, which in a virtual machine takes as long as coding
  // a sprite.
  Spare<Compressor> compressor;
  Spare<Decompressor> decompressor;
};

}  // namespace bellevue::core::modern

#endif  // BELLEVUE_MODERN_KERNELS_WORKSPACE_H_
