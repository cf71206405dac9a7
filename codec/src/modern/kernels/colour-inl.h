// Between interleaved pixels and planes. Part of vector.cpp, included once for each target.

// GCC would turn a product with a constant that it knows into a longer run of shifts and sums.
template <int kValue>
const volatile int kOpaque = kValue;

template <class T>
struct Colour {
  using D = hn::ScalableTag<T>;
  using V = hn::Vec<D>;
  using Sample = SampleOf<T>;
  using DS = hn::Repartition<Sample, D>;
  using VS = hn::Vec<DS>;
  using Pixel = std::array<V, kMaxGroupChannels>;
  static constexpr size_t kHalf = hn::MaxLanes(D());
  static constexpr size_t kPixels = 2 * kHalf;

  // Made before a loop, since an opaque one is loaded anew at each use.
  struct Factors {
    V red_in_luma;
    V blue_in_luma;
    V red_in_blue;
    V blue_in_red;
  };

  template <int kValue>
  static HWY_INLINE V Factor() {
    if constexpr (sizeof(T) == 2) {
      return hn::Set(D(), kValue << 5);
    } else {
      return hn::Set(D(), kOpaque<kValue>);
    }
  }

  static HWY_INLINE Factors LoadFactors() {
    return {Factor<kRedInLuma>(), Factor<kBlueInLuma>(), Factor<kRedInBlue>(),
            Factor<kBlueInRed>()};
  }

  static HWY_INLINE V Scale(V value, V factor) {
    if constexpr (sizeof(T) == 2) {
      return hn::MulFixedPoint15(value, factor);
    } else {
      return hn::ShiftRight<10>(value * factor + hn::Set(D(), 512));
    }
  }

  template <bool kLossy>
  static HWY_INLINE void Decorrelate(Pixel& p, const Factors& f) {
    if constexpr (kLossy) {
      const V u = p[2] - p[1];
      const V v = p[0] - p[1];
      const V blueness = u - Scale(v, f.red_in_blue);
      p[0] = p[1] + Scale(v, f.red_in_luma) + Scale(u, f.blue_in_luma);
      p[1] = hn::ShiftRight<1>(blueness);
      p[2] = hn::ShiftRight<1>(v - Scale(blueness, f.blue_in_red));
    } else {  // YCoCg-R.
      const V co = p[0] - p[2];
      const V base = p[2] + hn::ShiftRight<1>(co);
      p[2] = p[1] - base;
      p[1] = co;
      p[0] = base + hn::ShiftRight<1>(p[2]);
    }
  }

  template <bool kLossy>
  static HWY_INLINE void Correlate(Pixel& p, const Factors& f) {
    if constexpr (kLossy) {
      const V blueness = p[1] + p[1];
      const V v = p[2] + p[2] + Scale(blueness, f.blue_in_red);
      const V u = blueness + Scale(v, f.red_in_blue);
      p[1] = p[0] - Scale(v, f.red_in_luma) - Scale(u, f.blue_in_luma);
      p[0] = v + p[1];
      p[2] = u + p[1];
    } else {
      const V co = p[1];
      const V base = p[0] - hn::ShiftRight<1>(p[2]);
      p[1] = p[2] + base;
      p[2] = base - hn::ShiftRight<1>(co);
      p[0] = co + p[2];
    }
  }

  static HWY_INLINE VS Narrow(V low, V high) {
#if HWY_TARGET == HWY_AVX2
    // Highway 1.0 has no two-vector demotion, and its parts cost five shuffles instead of two.
    if constexpr (sizeof(T) == 2) {
      return VS{_mm256_permute4x64_epi64(_mm256_packus_epi16(low.raw, high.raw), 0xD8)};
    } else {
      return VS{_mm256_permute4x64_epi64(_mm256_packus_epi32(low.raw, high.raw), 0xD8)};
    }
#else
    const hn::Half<DS> half;
    return hn::Combine(DS(), hn::DemoteTo(half, high), hn::DemoteTo(half, low));
#endif
  }

  // The same for the even and the odd columns.
  static HWY_INLINE VS NarrowColumns(V left, V right) {
#if HWY_TARGET == HWY_AVX2
    if constexpr (sizeof(T) == 2) {
      alignas(16) static constexpr ByteTable kZip = {0, 8,  1, 9,  2, 10, 3, 11,
                                                     4, 12, 5, 13, 6, 14, 7, 15};
      return hn::TableLookupBytes(VS{_mm256_packus_epi16(left.raw, right.raw)},
                                  hn::LoadDup128(DS(), kZip.data()));
    } else {
      alignas(16) static constexpr std::array<Sample, 8> kZip = {0x0100, 0x0908, 0x0302, 0x0B0A,
                                                                 0x0504, 0x0D0C, 0x0706, 0x0F0E};
      return hn::TableLookupBytes(VS{_mm256_packus_epi32(left.raw, right.raw)},
                                  hn::LoadDup128(DS(), kZip.data()));
    }
#else
    constexpr int kSampleBits = 8 * sizeof(Sample);
    const V most = hn::Set(D(), (1 << kSampleBits) - 1);
    return hn::BitCast(DS(), hn::Clamp(left, hn::Zero(D()), most) |
                                 hn::ShiftLeft<kSampleBits>(hn::Clamp(right, hn::Zero(D()), most)));
#endif
  }

  template <size_t kChannels>
  static HWY_INLINE std::array<VS, kMaxGroupChannels> LoadSamples(const uint8_t* bytes) {
    const auto* pixels = reinterpret_cast<const Sample*>(bytes);
    std::array<VS, kMaxGroupChannels> s;
    if constexpr (kChannels == 1) {
      s[0] = hn::LoadU(DS(), pixels);
    } else if constexpr (kChannels == 2) {
      hn::LoadInterleaved2(DS(), pixels, s[0], s[1]);
    } else if constexpr (kChannels == 3) {
      hn::LoadInterleaved3(DS(), pixels, s[0], s[1], s[2]);
    } else {
      hn::LoadInterleaved4(DS(), pixels, s[0], s[1], s[2], s[3]);
    }
    return s;
  }

  // A wide lane holds two neighbouring samples, so they part without a shuffle.
  template <size_t kChannels, bool kLossy, bool kDecorrelate>
  static HWY_INLINE void LoadColumns(const Factors& f, const uint8_t* bytes, Pixel& left,
                                     Pixel& right) {
    constexpr int kShift = kLossy ? kFractionBits : 0;
    constexpr int kSampleBits = 8 * sizeof(Sample);
    const hn::RebindToUnsigned<D> du;
    const auto s = LoadSamples<kChannels>(bytes);
    for (size_t c = 0; c < kChannels; ++c) {
      const auto both = hn::BitCast(du, s[c]);
      left[c] =
          hn::ShiftLeft<kShift>(hn::BitCast(D(), both & hn::Set(du, (1U << kSampleBits) - 1)));
      right[c] = hn::ShiftLeft<kShift>(hn::BitCast(D(), hn::ShiftRight<kSampleBits>(both)));
    }
    if constexpr (kDecorrelate) {
      Decorrelate<kLossy>(left, f);
      Decorrelate<kLossy>(right, f);
    }
  }

  template <size_t kChannels, bool kLossy, bool kDecorrelate, bool kGreen>
  static HWY_INLINE void Unpack(const Factors& f, const uint8_t* bytes, const RowSet<T>& planes,
                                size_t i) {
    const auto s = LoadSamples<kChannels>(bytes);
    const hn::Half<DS> half;
    constexpr int kShift = kLossy ? kFractionBits : 0;
    Pixel low;
    Pixel high;
    for (size_t c = 0; c < kChannels; ++c) {
      low[c] = hn::ShiftLeft<kShift>(hn::PromoteTo(D(), hn::LowerHalf(half, s[c])));
      high[c] = hn::ShiftLeft<kShift>(hn::PromoteTo(D(), hn::UpperHalf(half, s[c])));
    }
    if constexpr (kDecorrelate) {
      Decorrelate<kLossy>(low, f);
      Decorrelate<kLossy>(high, f);
    } else if constexpr (kGreen) {
      for (const size_t c : {0, 2}) {
        low[c] -= low[1];
        high[c] -= high[1];
      }
    }
    for (size_t c = 0; c < kChannels; ++c) {
      hn::StoreU(low[c], D(), planes[c] + i);
      hn::StoreU(high[c], D(), planes[c] + i + kHalf);
    }
  }

  // To samples that are yet to be clamped.
  template <size_t kChannels, bool kLossy, bool kDecorrelate, bool kGreen>
  static HWY_INLINE void Restore(Pixel& p, const Factors& f) {
    for (size_t c = 0; c < kChannels; ++c) {
      // Luma passes its rounding on to all three colours.
      if (kLossy && (!kDecorrelate || c == 0 || c == 3)) {
        p[c] += hn::Set(D(), 8);
      }
    }
    if constexpr (kDecorrelate) {
      Correlate<kLossy>(p, f);
    } else if constexpr (kGreen) {
      p[0] += p[1];
      p[2] += p[1];
    }
    for (size_t c = 0; c < kChannels && kLossy; ++c) {
      p[c] = hn::ShiftRight<kFractionBits>(p[c]);
    }
  }

  template <size_t kChannels, bool kLossy, bool kDecorrelate, bool kGreen>
  static HWY_INLINE void Pack(const Factors& f, const RowSet<T>& planes, size_t i, uint8_t* bytes) {
    Pixel low;
    Pixel high;
    for (size_t c = 0; c < kChannels; ++c) {
      low[c] = hn::LoadU(D(), planes[c] + i);
      high[c] = hn::LoadU(D(), planes[c] + i + kHalf);
    }
    Restore<kChannels, kLossy, kDecorrelate, kGreen>(low, f);
    Restore<kChannels, kLossy, kDecorrelate, kGreen>(high, f);
    std::array<VS, kMaxGroupChannels> s;
    for (size_t c = 0; c < kChannels; ++c) {
      s[c] = Narrow(low[c], high[c]);
    }
    StoreSamples<kChannels>(s, bytes);
  }

  template <size_t kChannels, bool kLossy, bool kDecorrelate, bool kGreen>
  static HWY_INLINE void StoreColumns(const Factors& f, Pixel& left, Pixel& right, uint8_t* bytes) {
    Restore<kChannels, kLossy, kDecorrelate, kGreen>(left, f);
    Restore<kChannels, kLossy, kDecorrelate, kGreen>(right, f);
    std::array<VS, kMaxGroupChannels> s;
    for (size_t c = 0; c < kChannels; ++c) {
      s[c] = NarrowColumns(left[c], right[c]);
    }
    StoreSamples<kChannels>(s, bytes);
  }

  template <size_t kChannels>
  static HWY_INLINE void StoreSamples(const std::array<VS, kMaxGroupChannels>& s, uint8_t* bytes) {
    auto* pixels = reinterpret_cast<Sample*>(bytes);
    if constexpr (kChannels == 1) {
      hn::StoreU(s[0], DS(), pixels);
    } else if constexpr (kChannels == 2) {
      hn::StoreInterleaved2(s[0], s[1], DS(), pixels);
    } else if constexpr (kChannels == 3) {
      hn::StoreInterleaved3(s[0], s[1], s[2], DS(), pixels);
    } else {
      hn::StoreInterleaved4(s[0], s[1], s[2], s[3], DS(), pixels);
    }
  }

  // The last pixels of a row pass through a buffer, as the caller's rows have no slack.
  template <size_t kChannels, bool kLossy, bool kDecorrelate, bool kGreen = false>
  struct Rows {
    // Whether files are common enough to repay a kernel that merges straight to pixels.
    static constexpr bool kCommon = (kLossy && (kChannels == 1 || kChannels == 3)) ||
                                    (sizeof(T) == 2 && (kChannels == 1 || kDecorrelate));
    static constexpr size_t kPixelBytes = kChannels * sizeof(Sample);
    using Tail = std::array<uint8_t, kPixels * kPixelBytes>;

    // The last pixel is there twice.
    static const uint8_t* Padded(const uint8_t* pixels, size_t count, Tail& tail) {
      tail.fill(0);
      std::memcpy(tail.data(), pixels, count * kPixelBytes);
      std::memcpy(&tail[count * kPixelBytes], pixels + (count - 1) * kPixelBytes, kPixelBytes);
      return tail.data();
    }

    static void ToPlanes(const uint8_t* pixels, size_t count, const RowSet<T>& rows) {
      const RowSet<T> planes = rows;
      const Factors f = LoadFactors();
      Tail tail;
      for (size_t i = 0; i < count; i += kPixels) {
        const uint8_t* next = pixels + i * kPixelBytes;
        Unpack<kChannels, kLossy, kDecorrelate, kGreen>(
            f, HWY_LIKELY(i + kPixels <= count) ? next : Padded(next, count - i, tail), planes, i);
      }
    }

    static void FromPlanes(const RowSet<T>& rows, size_t count, uint8_t* pixels) {
      const RowSet<T> planes = {rows[0], rows[1], rows[2], rows[3]};
      const Factors f = LoadFactors();
      Tail tail;
      for (size_t i = 0; i < count; i += kPixels) {
        Pack<kChannels, kLossy, kDecorrelate, kGreen>(
            f, planes, i, i + kPixels <= count ? pixels + i * kPixelBytes : tail.data());
      }
      if (const size_t rest = count % kPixels; rest != 0) {
        std::memcpy(pixels + (count - rest) * kPixelBytes, tail.data(), rest * kPixelBytes);
      }
    }

    static HWY_INLINE void PrefetchRows(const uint8_t* top, const uint8_t* bottom,
                                        ptrdiff_t ahead) {
      for (size_t i = 0; i < sizeof(Tail); i += kCacheLine) {
        Prefetch(top + ahead + i);
        Prefetch(bottom + ahead + i);
      }
    }

    static void Merge(const FilteredRowSet<T>& filtered, size_t width,
                      PixelRowPair<uint8_t> pixels) {
      std::array<FilteredRows<T>, kChannels> rows;
      std::copy_n(filtered.begin(), kChannels, rows.begin());
      std::array<Tail, 2> tails;
      const Factors f = LoadFactors();
      for (size_t i = 0; i < width; i += kPixels) {
        uint8_t* upper = pixels.top + i * kPixelBytes;
        uint8_t* lower = pixels.bottom + i * kPixelBytes;
        PrefetchRows(upper, lower, pixels.ahead);
        if (HWY_UNLIKELY(i + kPixels > width)) {
          upper = tails[0].data();
          lower = tails[1].data();
        }
        std::array<Pixel, 4> corners;
        BELLEVUE_UNROLL
        for (size_t c = 0; c < kChannels; ++c) {
          const auto four = LoadCorners(D(), rows[c], i / 2);
          for (size_t k = 0; k < four.size(); ++k) {
            corners[k][c] = four[k];
          }
        }
        StoreColumns<kChannels, kLossy, kDecorrelate, kGreen>(f, corners[0], corners[1], upper);
        StoreColumns<kChannels, kLossy, kDecorrelate, kGreen>(f, corners[2], corners[3], lower);
      }
      if (const size_t rest = width % kPixels; rest != 0) {
        std::memcpy(pixels.top + (width - rest) * kPixelBytes, tails[0].data(), rest * kPixelBytes);
        std::memcpy(pixels.bottom + (width - rest) * kPixelBytes, tails[1].data(),
                    rest * kPixelBytes);
      }
    }

    static void Split(PixelRowPair<const uint8_t> pixels, size_t width,
                      const BlockRowSet<T>& rows) {
      std::array<BlockRows<T>, kChannels> out;
      std::copy_n(rows.begin(), kChannels, out.begin());
      std::array<Tail, 2> tails;
      const Factors f = LoadFactors();
      for (size_t i = 0; i < width; i += kPixels) {
        const uint8_t* upper = pixels.top + i * kPixelBytes;
        const uint8_t* lower = pixels.bottom + i * kPixelBytes;
        PrefetchRows(upper, lower, pixels.ahead);
        if (HWY_UNLIKELY(i + kPixels > width)) {
          upper = Padded(upper, width - i, tails[0]);
          lower = Padded(lower, width - i, tails[1]);
        }
        std::array<Pixel, 4> corners;
        LoadColumns<kChannels, kLossy, kDecorrelate>(f, upper, corners[0], corners[1]);
        LoadColumns<kChannels, kLossy, kDecorrelate>(f, lower, corners[2], corners[3]);
        BELLEVUE_UNROLL
        for (size_t c = 0; c < kChannels; ++c) {
          StoreBlocks(D(), corners[0][c], corners[1][c], corners[2][c], corners[3][c], out[c],
                      i / 2);
        }
      }
    }
  };

  template <bool kLossy, class Function>
  static HWY_INLINE void WithChannels(ColourMode mode, Function function) {
    switch (mode.channels) {
      case 1:
        return function(Rows<1, kLossy, false>());
      case 2:
        return function(Rows<2, kLossy, false>());
      case 3:
        return mode.decorrelate ? function(Rows<3, kLossy, true>())
                                : function(Rows<3, kLossy, false>());
      case 4:
        return mode.decorrelate ? function(Rows<4, kLossy, true>())
                                : function(Rows<4, kLossy, false>());
      default:
        FailUnplanned("number of channels");
    }
  }

  // As WithRows, for the kernels that can also subtract green.
  template <class Function>
  static HWY_INLINE void WithPlaneRows(ColourMode mode, Function function) {
    if (!mode.subtract_green) {
      return WithRows(mode, function);
    }
    return mode.channels == 3 ? function(Rows<3, false, false, true>())
                              : function(Rows<4, false, false, true>());
  }

  // Calls `function` with the Rows for `mode`.
  template <class Function>
  static HWY_INLINE void WithRows(ColourMode mode, Function function) {
    return mode.lossy ? WithChannels<true>(mode, function) : WithChannels<false>(mode, function);
  }
};

template <class T>
void ToPlanes(const uint8_t* pixels, size_t count, ColourMode mode, const RowSet<T>& planes) {
  Colour<T>::WithPlaneRows(mode, [&](auto rows) HWY_ATTR { rows.ToPlanes(pixels, count, planes); });
}

template <class T>
HWY_NOINLINE void FromPlanes(const RowSet<T>& planes, size_t count, ColourMode mode,
                             uint8_t* pixels) {
  Colour<T>::WithPlaneRows(mode,
                           [&](auto rows) HWY_ATTR { rows.FromPlanes(planes, count, pixels); });
}

template <class T>
void SplitPixels(PixelRowPair<const uint8_t> pixels, size_t width, ColourMode mode,
                 const BlockRowSet<T>& out) {
  Colour<T>::WithRows(mode, [&](auto rows) HWY_ATTR { rows.Split(pixels, width, out); });
}

template <class T>
HWY_NOINLINE void MergeThroughPlanes(const FilteredRowSet<T>& filtered, size_t width,
                                     ColourMode mode, PixelRowPair<uint8_t> pixels) {
  alignas(64) std::array<std::array<T, kMaxTileSide>, 2 * kMaxGroupChannels> values;
  RowSet<T> top{};
  RowSet<T> bottom{};
  for (size_t c = 0; c < mode.channels; ++c) {
    top[c] = values[2 * c].data();
    bottom[c] = values[2 * c + 1].data();
    Merge(filtered[c], (width + 1) / 2, top[c], bottom[c]);
  }
  FromPlanes(top, width, mode, pixels.top);
  FromPlanes(bottom, width, mode, pixels.bottom);
}

template <class T>
void MergePixels(const FilteredRowSet<T>& filtered, size_t width, ColourMode mode,
                 PixelRowPair<uint8_t> pixels) {
  Colour<T>::WithRows(mode, [&]<class Rows>(Rows) HWY_ATTR {
    if constexpr (Rows::kCommon) {
      Rows::Merge(filtered, width, pixels);
    } else {
      MergeThroughPlanes(filtered, width, mode, pixels);
    }
  });
}
