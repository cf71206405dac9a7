// Indices to pixels, by shuffles. Part of vector.cpp, included once for each target.

template <size_t kChannels>
bool ExpandPaletteTo(const SmallPalette& palette, const uint8_t* indices, size_t count,
                     uint8_t* pixels) {
  const hn::CappedTag<uint8_t, 32> d;
  const hn::RebindToSigned<decltype(d)> di;
  constexpr size_t kPixels = hn::MaxLanes(d);
  if (count < kPixels) {
    return ScalarDecodingKernels().expand_palette(palette, indices, count, pixels);
  }
  const size_t colours = palette.colours;
  auto largest = hn::Zero(d);
  auto previous = hn::Set(d, UINT8_MAX);
  hn::Vec<decltype(d)> samples[kChannels];
  for (auto& sample : samples) {
    sample = hn::Zero(d);
  }
  for (size_t next = 0; next < count; next += kPixels) {
    const size_t i = std::min(next, count - kPixels);  // The last vector overlaps the one before.
    const auto numbers = hn::LoadU(d, indices + i);
    largest = hn::Max(largest, numbers);
    if (!hn::AllTrue(d, numbers == previous)) {
      previous = numbers;
      const auto low = numbers & hn::Set(d, 15);
      for (size_t first = 0; first < colours; first += 16) {
        const auto reached = hn::RebindMask(
            d, hn::BitCast(di, numbers) > hn::Set(di, static_cast<int8_t>(first - 1)));
        BELLEVUE_UNROLL
        for (size_t c = 0; c < kChannels; ++c) {
          samples[c] = hn::IfThenElse(
              reached, hn::TableLookupBytes(hn::LoadDup128(d, &palette.samples[c][first]), low),
              samples[c]);
        }
      }
    }
    if constexpr (kChannels == 3) {
      hn::StoreInterleaved3(samples[0], samples[1], samples[2], d, pixels + 3 * i);
    } else {
      hn::StoreInterleaved4(samples[0], samples[1], samples[2], samples[3], d, pixels + 4 * i);
    }
  }
  const auto last = hn::Set(d, static_cast<uint8_t>(colours - 1));
  return hn::AllTrue(d, hn::Max(largest, last) == last);
}

inline bool ExpandSmallPalette(const SmallPalette& palette, const uint8_t* indices, size_t count,
                               uint8_t* pixels) {
  return (palette.channels == 3 ? ExpandPaletteTo<3> : ExpandPaletteTo<4>)(palette, indices, count,
                                                                           pixels);
}
