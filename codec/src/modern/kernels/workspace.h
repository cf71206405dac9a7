// What one thread needs to code a tile.
#ifndef BELLEVUE_MODERN_KERNELS_WORKSPACE_H_
#define BELLEVUE_MODERN_KERNELS_WORKSPACE_H_

#include "common/spare.h"
#include "common/zstandard_contexts.h"
#include "modern/base/arena.h"
#include "modern/kernels/kernels.h"

namespace bellevue::core::modern {

struct Workspace {
  Workspace(size_t arena_block_bytes, SimdTarget target)
      : arena(arena_block_bytes), decoding_kernels(DecodingKernelsFor(target)) {}

  template <class T>
  [[nodiscard]] const DecodingKernels<T>& kernels() const {
    return decoding_kernels.For<T>();
  }

  Arena arena;
  const DecodingKernelSet& decoding_kernels;
  // Making one asks the processor what it is, which in a virtual machine takes as long as coding
  // a sprite.
  Spare<Decompressor> decompressor;
};

class ModelChooser;

struct EncoderWorkspace : Workspace {
  EncoderWorkspace(size_t arena_block_bytes, SimdTarget target, int encoder_effort,
                   const ModelChooser& chooser)
      : Workspace(arena_block_bytes, target),
        all_kernels(KernelsFor(target)),
        effort(encoder_effort),
        models(chooser) {}

  template <class T>
  [[nodiscard]] const Kernels<T>& kernels() const {
    return all_kernels.For<T>();
  }

  const KernelSet& all_kernels;
  int effort;
  const ModelChooser& models;
  Spare<Compressor> compressor;
};

}  // namespace bellevue::core::modern

#endif  // BELLEVUE_MODERN_KERNELS_WORKSPACE_H_
