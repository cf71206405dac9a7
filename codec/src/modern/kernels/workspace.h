// What one thread needs to code a tile.
#ifndef BELLEVUE_MODERN_KERNELS_WORKSPACE_H_
#define BELLEVUE_MODERN_KERNELS_WORKSPACE_H_

#include <zstd.h>

#include <memory>

#include "modern/base/arena.h"
#include "modern/kernels/kernels.h"

namespace bellevue::core::modern {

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
  // Made at first use, as photographs never need them.
  std::unique_ptr<ZSTD_CCtx, decltype(&ZSTD_freeCCtx)> compressor{nullptr, ZSTD_freeCCtx};
  std::unique_ptr<ZSTD_DCtx, decltype(&ZSTD_freeDCtx)> decompressor{nullptr, ZSTD_freeDCtx};
};

}  // namespace bellevue::core::modern

#endif  // BELLEVUE_MODERN_KERNELS_WORKSPACE_H_
