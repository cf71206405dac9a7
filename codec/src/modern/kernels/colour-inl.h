// Between interleaved pixels and planes. Part of vector.cpp, included once for each target.

template <class T>
struct Colour {
  using D = hn::ScalableTag<T>;
  using V = hn::Vec<D>;
  using Sample = SampleOf<T>;
  using DS = hn::Repartition<Sample, D>;
  using VS = hn::Vec<DS>;
  using Pixel = std::array<V, kMaxChannels>;
  static constexpr size_t kHalf = hn::MaxLanes(D());
  static constexpr size_t kPixels = 2 * kHalf;

  template <int kFactor>
  static HWY_INLINE V Scale(V value) {
    if constexpr (sizeof(T) == 2) {
      return hn::MulFixedPoint15(value, hn::Set(D(), kFactor << 5));
    } else {
      return hn::ShiftRight<10>(value * hn::Set(D(), kFactor) + hn::Set(D(), 512));
    }
  }

  template <bool kLossy>
  static HWY_INLINE void Decorrelate(Pixel& p) {
    if constexpr (kLossy) {
      const V u = p[2] - p[1];
      const V v = p[0] - p[1];
      const V blueness = u - Scale<kRedInBlue>(v);
      p[0] = p[1] + Scale<kRedInLuma>(v) + Scale<kBlueInLuma>(u);
      p[1] = hn::ShiftRight<1>(blueness);
      p[2] = hn::ShiftRight<1>(v - Scale<kBlueInRed>(blueness));
    } else {
      const V orange = p[0] - p[2];
      const V magenta = p[2] + hn::ShiftRight<1>(orange);
      p[2] = p[1] - magenta;
      p[1] = orange;
      p[0] = magenta + hn::ShiftRight<1>(p[2]);
    }
  }

  template <bool kLossy>
  static HWY_INLINE void Correlate(Pixel& p) {
    if constexpr (kLossy) {
      const V blueness = p[1] + p[1];
      const V v = p[2] + p[2] + Scale<kBlueInRed>(blueness);
      const V u = blueness + Scale<kRedInBlue>(v);
      p[1] = p[0] - Scale<kRedInLuma>(v) - Scale<kBlueInLuma>(u);
      p[0] = v + p[1];
      p[2] = u + p[1];
    } else {
      const V orange = p[1];
      const V magenta = p[0] - hn::ShiftRight<1>(p[2]);
      p[1] = p[2] + magenta;
      p[2] = magenta - hn::ShiftRight<1>(orange);
      p[0] = orange + p[2];
    }
  }

  static HWY_INLINE VS Narrow(V low, V high) {
#if HWY_TARGET == HWY_AVX2
    // Highway 1.0 has no two-vector demotion, and its parts cost five shuffles instead of two.
    if constexpr (sizeof(T) == 2) {
      return VS{_mm256_permute4x64_epi64(_mm256_packus_epi16(low.raw, high.raw), 0xD8)};
    }
#endif
    const hn::Half<DS> half;
    return hn::Combine(DS(), hn::DemoteTo(half, high), hn::DemoteTo(half, low));
  }

  template <size_t kChannels, bool kLossy, bool kDecorrelate>
  static HWY_INLINE void Unpack(const uint8_t* bytes, const RowSet<T>& planes, size_t i) {
    const auto* pixels = reinterpret_cast<const Sample*>(bytes);
    std::array<VS, kMaxChannels> s;
    if constexpr (kChannels == 1) {
      s[0] = hn::LoadU(DS(), pixels);
    } else if constexpr (kChannels == 2) {
      hn::LoadInterleaved2(DS(), pixels, s[0], s[1]);
    } else if constexpr (kChannels == 3) {
      hn::LoadInterleaved3(DS(), pixels, s[0], s[1], s[2]);
    } else {
      hn::LoadInterleaved4(DS(), pixels, s[0], s[1], s[2], s[3]);
    }
    const hn::Half<DS> half;
    constexpr int kShift = kLossy ? kFractionBits : 0;
    Pixel low;
    Pixel high;
    for (size_t c = 0; c < kChannels; ++c) {
      low[c] = hn::ShiftLeft<kShift>(hn::PromoteTo(D(), hn::LowerHalf(half, s[c])));
      high[c] = hn::ShiftLeft<kShift>(hn::PromoteTo(D(), hn::UpperHalf(half, s[c])));
    }
    if constexpr (kDecorrelate) {
      Decorrelate<kLossy>(low);
      Decorrelate<kLossy>(high);
    }
    for (size_t c = 0; c < kChannels; ++c) {
      hn::StoreU(low[c], D(), planes[c] + i);
      hn::StoreU(high[c], D(), planes[c] + i + kHalf);
    }
  }

  template <size_t kChannels, bool kLossy, bool kDecorrelate>
  static HWY_INLINE void Pack(const RowSet<T>& planes, size_t i, uint8_t* bytes) {
    Pixel low;
    Pixel high;
    for (size_t c = 0; c < kChannels; ++c) {
      low[c] = hn::LoadU(D(), planes[c] + i);
      high[c] = hn::LoadU(D(), planes[c] + i + kHalf);
      // Luma passes its rounding on to all three colours.
      if (kLossy && (!kDecorrelate || c == 0 || c == 3)) {
        low[c] += hn::Set(D(), 8);
        high[c] += hn::Set(D(), 8);
      }
    }
    if constexpr (kDecorrelate) {
      Correlate<kLossy>(low);
      Correlate<kLossy>(high);
    }
    constexpr int kShift = kLossy ? kFractionBits : 0;
    std::array<VS, kMaxChannels> s;
    for (size_t c = 0; c < kChannels; ++c) {
      s[c] = Narrow(hn::ShiftRight<kShift>(low[c]), hn::ShiftRight<kShift>(high[c]));
    }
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

  // The last pixels pass through a buffer, as the caller's rows have no slack.
  template <size_t kChannels, bool kLossy, bool kDecorrelate, class Byte>
  static void ConvertRow(Byte* pixels, size_t count, const RowSet<T> planes) {
    constexpr size_t kPixelBytes = kChannels * sizeof(Sample);
    std::array<uint8_t, kPixels * kPixelBytes> tail;
    for (size_t i = 0; i < count; i += kPixels, pixels += tail.size()) {
      const bool whole = i + kPixels <= count;
      if constexpr (std::is_const_v<Byte>) {
        if (HWY_UNLIKELY(!whole)) {
          tail.fill(0);
          std::memcpy(tail.data(), pixels, (count - i) * kPixelBytes);
        }
        Unpack<kChannels, kLossy, kDecorrelate>(whole ? pixels : tail.data(), planes, i);
      } else {
        Pack<kChannels, kLossy, kDecorrelate>(planes, i, whole ? pixels : tail.data());
        if (HWY_UNLIKELY(!whole)) {
          std::memcpy(pixels, tail.data(), (count - i) * kPixelBytes);
        }
      }
    }
  }

  template <bool kLossy, class Byte>
  static void Convert(Byte* pixels, size_t count, ColourMode mode, const RowSet<T>& planes) {
    constexpr std::array kByChannels = {
        ConvertRow<1, kLossy, false, Byte>, ConvertRow<2, kLossy, false, Byte>,
        ConvertRow<3, kLossy, false, Byte>, ConvertRow<4, kLossy, false, Byte>,
        ConvertRow<3, kLossy, true, Byte>,  ConvertRow<4, kLossy, true, Byte>};
    kByChannels[mode.decorrelate ? mode.channels + 1 : mode.channels - 1](pixels, count, planes);
  }
};

template <class T>
void ToPlanes(const uint8_t* pixels, size_t count, ColourMode mode, const RowSet<T>& planes) {
  if (mode.lossy) {
    Colour<T>::template Convert<true>(pixels, count, mode, planes);
  } else {
    Colour<T>::template Convert<false>(pixels, count, mode, planes);
  }
}

template <class T>
void FromPlanes(const RowSet<T>& planes, size_t count, ColourMode mode, uint8_t* pixels) {
  if (mode.lossy) {
    Colour<T>::template Convert<true>(pixels, count, mode, planes);
  } else {
    Colour<T>::template Convert<false>(pixels, count, mode, planes);
  }
}
