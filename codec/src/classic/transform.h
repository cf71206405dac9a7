// One level of the 2x2 transform with its block filter and quantizer, at any size.
#ifndef BELLEVUE_CLASSIC_TRANSFORM_H_
#define BELLEVUE_CLASSIC_TRANSFORM_H_

#include <cstdint>

#include "classic/kernels.h"
#include "classic/picture.h"
#include "common/memory.h"
#include "common/profile.h"

namespace bellevue::core::classic {

class Transform {
 public:
  explicit Transform(const Job& job);

  [[nodiscard]] const DecodingKernels& kernels() const { return kernels_; }

  // Turns row `block_row` of the blocks of `samples` into means and unquantized contrasts. Without
  // `bands`, the contrasts are dropped.
  void Split(const Plane& samples, uint32_t block_row, uint8_t* means, const Subbands* bands,
             uint32_t band_row);

  // Splits all of `samples`.
  void Split(const Plane& samples, const Plane& means, const Subbands* bands);

  // `means` are those that the decoder will have.
  void Quantize(const Kernels& kernels, const Subbands& bands, int level, const Plane& means);

  // Restores the two rows of samples of a row of blocks, or one at an odd bottom edge.
  void Merge(const Subbands& bands, int level, const Plane& means, uint32_t block_row,
             const Plane& samples);

  // Restores all of `samples`.
  void Merge(const Subbands& bands, int level, const Plane& means, const Plane& samples);

 private:
  [[nodiscard]] int Step(int level) const;
  Neighbours Beside(const Plane& means, uint32_t row);
  [[nodiscard]] Neighbours AboveAndBelow(const Plane& means, uint32_t row) const;

  const DecodingKernels& kernels_;
  int quantizer_;
  bool block_filter_;
  size_t spare_width_;
  Bytes spare_row_;
  Vector<int16_t> contrasts_;
};

void CopyPlane(const Plane& from, const Plane& to);

}  // namespace bellevue::core::classic

#endif  // BELLEVUE_CLASSIC_TRANSFORM_H_
