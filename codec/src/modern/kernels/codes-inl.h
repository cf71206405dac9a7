// From a lossy chunk's last level to half and float. Part of vector.cpp, included once for each
// target.

// Neighbouring pixels of one row go in runs, in which each channel has its even columns first.
template <class T>
HWY_NOINLINE void MergeToRuns(const FilteredRowSet<T>& rows, size_t width, size_t channels,
                              size_t run_channels, T* top, T* bottom) {
  using D = typename Colour<T>::D;
  constexpr size_t kHalf = Colour<T>::kHalf;
  // One channel at a time, since the registers do not hold the pointers of all.
  for (size_t c = 0; c < channels; ++c) {
    const FilteredRows<T> filtered = rows[c];
    for (size_t x = 0, at = 2 * kHalf * c; 2 * x < width;
         x += kHalf, at += 2 * kHalf * run_channels) {
      const auto corners = LoadCorners(D(), filtered, x);
      BELLEVUE_UNROLL
      for (size_t k = 0; k < 4; ++k) {
        hn::Store(corners[k], D(), (k < 2 ? top : bottom) + at + k % 2 * kHalf);
      }
    }
  }
}

template <class T, class Sample, size_t kChannels, bool kDecorrelate>
class CodeMerger {
 public:
  static HWY_NOINLINE void Merge(const FilteredRowSet<T>& rows, size_t width,
                                 const CodeTables& tables, PixelRowPair<uint8_t> pixels) {
    alignas(64) std::array<Row, 2> values;
    MergeToRuns(rows, width, kChannels, kChannels, reinterpret_cast<T*>(&values[0]),
                reinterpret_cast<T*>(&values[1]));
    WriteRow(values[0], width, tables, pixels.top, pixels.ahead);
    WriteRow(values[1], width, tables, pixels.bottom, pixels.ahead);
  }

  // For any channels up to kChannels, at some cost in speed.
  static HWY_NOINLINE void MergeAny(const FilteredRowSet<T>& rows, size_t width, ColourMode mode,
                                    const CodeTables& tables, PixelRowPair<uint8_t> pixels) {
    const size_t channels = mode.channels;
    alignas(64) std::array<Row, 2> values;
    MergeToRuns(rows, width, channels, kChannels, reinterpret_cast<T*>(&values[0]),
                reinterpret_cast<T*>(&values[1]));
    const auto factors = Mixer::LoadFactors();
    alignas(64) Run<uint16_t> codes;
    for (size_t i = 0; i < 2 * ((width + kPixels - 1) / kPixels); ++i) {
      Run<T>& run = values[i % 2][i / 2];
      for (size_t c = channels; c < kChannels; ++c) {
        run[c].fill(0);
      }
      MakeCodes(factors, run, codes, mode.decorrelate);
      const size_t first = i / 2 * kPixels;
      const size_t count = std::min(kPixels, width - first);
      for (size_t c = 0; c < channels; ++c) {
        const auto* table = static_cast<const Sample*>(tables.samples[c]);
        auto* out = reinterpret_cast<Sample*>(i % 2 == 0 ? pixels.top : pixels.bottom) +
                    first * channels + c;
        // The last of an odd count is written second, over the one that is too many.
#pragma GCC unroll 1
        for (size_t x = 0; x < count; x += 2) {
          const size_t at = sizeof(T) > 2 ? x : x / 2;
          out[std::min(x + 1, count - 1) * channels] =
              table[codes[c][at + (sizeof(T) > 2 ? 1 : kHalf)]];
          out[x * channels] = table[codes[c][at]];
        }
      }
    }
  }

 private:
  using Mixer = Colour<T>;
  using D = typename Mixer::D;
  using Tables = decltype(CodeTables::samples);
  static constexpr size_t kHalf = Mixer::kHalf;
  static constexpr size_t kPixels = Mixer::kPixels;
  static constexpr size_t kRunBytes = kPixels * kChannels * sizeof(Sample);
  template <class Value>
  using Run = std::array<std::array<Value, kPixels>, kChannels>;
  using Row = std::array<Run<T>, kMaxTileSide / kPixels>;

  // The lookups are bound by loads and the colour by arithmetic, so one loop does both. The colour
  // keeps a little ahead, so that neither waits for the other.
  static HWY_NOINLINE void WriteRow(const Row& values, size_t width, const CodeTables& given,
                                    uint8_t* out, ptrdiff_t ahead) {
    constexpr size_t kLead = 2;
    const auto factors = Mixer::LoadFactors();
    const Tables tables = given.samples;
    const size_t runs = (width + kPixels - 1) / kPixels;
    alignas(64) std::array<Run<uint16_t>, 2 * kLead> codes;
    alignas(Sample) std::array<uint8_t, kRunBytes> tail;
    for (size_t next = 0; next < runs + kLead; ++next) {
      if (next < runs) {
        MakeCodes(factors, values[next], codes[next % codes.size()], kDecorrelate);
      }
      if (next >= kLead) {
        const size_t run = next - kLead;
        for (size_t at = 0; at < kRunBytes; at += kCacheLine) {
          Prefetch(out + ahead + run * kRunBytes + at);
        }
        LookUpRun(tables, codes[run % codes.size()],
                  run < width / kPixels ? out + run * kRunBytes : tail.data());
      }
    }
    std::memcpy(out + width / kPixels * kRunBytes, tail.data(),
                width % kPixels * kChannels * sizeof(Sample));
  }

  static HWY_INLINE void MakeCodes(const typename Mixer::Factors& factors, const Run<T>& values,
                                   Run<uint16_t>& codes, bool decorrelated) {
    const hn::Repartition<uint16_t, D> d;
    std::array<typename Mixer::Pixel, 2> columns;
    BELLEVUE_UNROLL
    for (size_t side = 0; side < 2; ++side) {
      BELLEVUE_UNROLL
      for (size_t c = 0; c < kChannels; ++c) {
        columns[side][c] = hn::Load(D(), &values[c][side * kHalf]);
      }
      if constexpr (sizeof(T) > 2) {
        kDecorrelate&& decorrelated
            ? Mixer::template Restore<kChannels, true, kDecorrelate, false>(columns[side], factors)
            : Mixer::template Restore<kChannels, true, false, false>(columns[side], factors);
      } else if (kDecorrelate && decorrelated) {
        Mixer::template Correlate<true>(columns[side], factors);
      }
    }
    BELLEVUE_UNROLL
    for (size_t c = 0; c < kChannels; ++c) {
      if constexpr (sizeof(T) > 2) {
        hn::Store(Mixer::NarrowColumns(columns[0][c], columns[1][c]), d, codes[c].data());
      } else {
        hn::Store(hn::BitCast(d, columns[0][c]), d, codes[c].data());
        hn::Store(hn::BitCast(d, columns[1][c]), d, &codes[c][kHalf]);
      }
    }
  }

  // Gathered in a vector, the samples take one store in place of many.
  static HWY_INLINE void LookUpRun(const Tables& tables, const Run<uint16_t>& codes, uint8_t* out) {
    const hn::Full128<Sample> d;
    constexpr size_t kCount = 16 / sizeof(Sample);
    constexpr size_t kStep = 8;  // Pixels, which fill whole vectors.
#pragma GCC unroll 1
    for (size_t x = 0; x < kPixels; x += kStep) {
      // Wide codes were put in order as they were clamped.
      const auto sample = [&](size_t i) HWY_ATTR {
        const size_t c = i % kChannels;
        const size_t next = i / kChannels;
        const size_t at = sizeof(T) > 2 ? x + next : next % 2 * kHalf + x / 2 + next / 2;
        return static_cast<const Sample*>(tables[c])[codes[c][at]];
      };
      BELLEVUE_UNROLL
      for (size_t first = 0; first < kStep * kChannels; first += kCount) {
        auto samples = hn::Set(d, sample(first));
        BELLEVUE_UNROLL
        for (size_t lane = 1; lane < kCount; ++lane) {
          samples = hn::InsertLane(samples, lane, sample(first + lane));
        }
        hn::StoreU(samples, d, reinterpret_cast<Sample*>(out) + x * kChannels + first);
      }
    }
  }
};

template <class T>
void MergeCodes(const FilteredRowSet<T>& rows, size_t width, ColourMode mode,
                const CodeTables& tables, PixelRowPair<uint8_t> pixels) {
  const auto merge = [&]<class Sample>(Sample) HWY_ATTR {
    if (mode.channels == 1) {
      CodeMerger<T, Sample, 1, false>::Merge(rows, width, tables, pixels);
    } else if (mode.channels == 3 && mode.decorrelate) {
      CodeMerger<T, Sample, 3, true>::Merge(rows, width, tables, pixels);
    } else {
      CodeMerger<T, Sample, 4, true>::MergeAny(rows, width, mode, tables, pixels);
    }
  };
  return tables.type == SampleType::kHalf ? merge(uint16_t{}) : merge(uint32_t{});
}
