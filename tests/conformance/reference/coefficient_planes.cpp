#include "conformance/reference/coefficient_planes.h"

#include <algorithm>
#include <cstdlib>
#include <tuple>

#include "conformance/reference/distributions.h"

namespace reference {
namespace {

constexpr int kLanes = 32;
constexpr std::array kClassStarts = {0, 1, 3, 5, 8, 12, 16, 24, 32, 48, 64, 96, 128, 192, 320, 576};

// As it is made, this is what a pair has that is not live.
struct Class {
  int shape = 0;
  int scale = 0;
  int low_bits = 0;
};

struct Model {
  std::set<int64_t> coded_skippable_spans;
  int64_t skippable_spans_seen = 0;
  int shift = 0;
  std::array<Class, 16> classes;
};

Model ReadModel(Reader& reader, int spans, const Coder& coder) {
  Model model;
  int64_t span = -1;
  for (const int64_t gap : reader.List(spans)) {
    span += gap + 1;
    model.coded_skippable_spans.insert(span);
    coder.Note("gap", gap > 0);
  }
  if (model.coded_skippable_spans.empty()) {
    coder.Note("empty plane");
    return model;
  }
  if (!coder.wrap.narrow()) {
    const int bits = coder.wrap.deep() ? 5 : 4;
    model.shift = reader.Bits(bits);
    coder.Note("shift", model.shift > 0);
    for (Class& one : model.classes) {
      one.low_bits = reader.Bits(bits);
    }
  }
  const int listed = reader.Bits(4) + 1;
  int shape = 2;
  int scale = 5;
  for (int i = 0; i < 16; ++i) {
    if (i < listed) {
      scale += reader.Signed();
      Require(scale >= 0 && scale <= 39, "the scale of a distribution");
      if (reader.Bits(1) == 1) {
        shape = reader.Bits(coder.shape_bits);
        Require(shape <= 5, "the shape of a distribution");
      }
    }
    model.classes[i].shape = shape;
    model.classes[i].scale = scale;
    scale = std::min(scale + 1, 39);
  }
  return model;
}

std::vector<int64_t> ReadEscaped(Reader& reader, int64_t most, Wrap wrap) {
  if (!wrap.deep()) {
    std::vector<int64_t> values = reader.List(most);
    std::ranges::transform(values, values.begin(), Unfold);
    return values;
  }
  const int64_t count = reader.Golomb(0);
  Require(count <= most, "too many escaped values");
  std::vector<int64_t> values(count);
  for (int64_t& value : values) {
    const int64_t u = reader.Long();
    value = u % 2 == 0 ? u / 2 : -(u + 1) / 2;
  }
  return values;
}

class PlaneSet {
 public:
  PlaneSet(Reader& segment, const PlaneShape& shape, const Planes& parents, Coder& coder)
      : segment_(segment), shape_(shape), parents_(parents), coder_(coder) {
    const int width = 64 * Half(shape.bands * shape.stride, 6);
    planes_.assign(coder.channels, Plane(width, shape.rows));
    for (int c = 0; c < coder.channels; ++c) {
      models_.push_back(ReadModel(segment, width / 64 * shape.rows, coder));
    }
    escaped_ = ReadEscaped(segment, coder.channels * width * shape.rows, coder.wrap);
    segment.EndBitString();
  }

  Planes Read() {
    for (int strip = 0; strip < shape_.rows; strip += 8) {
      for (int c = 0; c < coder_.channels; ++c) {
        for (int j = strip; j < std::min(strip + 8, shape_.rows); ++j) {
          ReadRow(c, j);
        }
      }
    }
    Require(segment_.done() && next_escaped_ == escaped_.size(), "words or escapes are left");
    return planes_;
  }

 private:
  void ReadRow(int c, int j) {
    Model& model = models_[c];
    for (int left = 0; left < planes_[c].width; left += 64) {
      bool skippable = true;
      for (int i = left; i < left + 64; ++i) {
        skippable = skippable && planes_[c](i, j - 1) == 0;
      }
      if (!skippable || model.coded_skippable_spans.contains(model.skippable_spans_seen++)) {
        ReadSpan(c, left, j);
      }
    }
  }

  [[nodiscard]] bool InBand(int i) const {
    return i / shape_.stride < shape_.bands && i % shape_.stride < shape_.band_width;
  }

  [[nodiscard]] Class ClassOf(int c, int p, int j) const {
    if (!InBand(2 * p) && !InBand(2 * p + 1)) {
      return {};
    }
    const Plane& v = planes_[c];
    int64_t activity = parents_.empty() ? 0 : (j == 0 ? 8 : 3) * std::abs(parents_[c](p, j / 2));
    for (const int i : {2 * p, 2 * p + 1}) {
      activity += 2 * std::abs(v(i, j - 1)) + std::abs(v(i - 1, j - 1)) +
                  std::abs(v(i + 1, j - 1)) + std::abs(v(i, j - 2));
      if (c > 0) {
        activity += coder_.context_weights[c] * std::abs(planes_[c - 1](i, j));
      }
    }
    const int64_t modulus = int64_t{1} << (coder_.wrap.narrow() ? 16 : 32);
    activity = (activity % modulus) >> models_[c].shift;
    int index = 15;
    while (kClassStarts[index] > activity) {
      --index;
    }
    return models_[c].classes[index];
  }

  int64_t Take(int lane, int n) {
    int64_t& state = coder_.states[lane];
    const int64_t low = state % (1 << n);
    state >>= n;
    if (state < 1 << 16) {
      state = (state << 16) + segment_.Bits(16);
    }
    return low;
  }

  std::array<int64_t, 2> ReadPair(int lane, int symbol) {
    if (symbol == kEscape) {
      Require(next_escaped_ + 2 <= escaped_.size(), "too few escaped values");
      next_escaped_ += 2;
      Take(lane, 0);
      return {escaped_[next_escaped_ - 2], escaped_[next_escaped_ - 1]};
    }
    const auto value = [](int token, int64_t u) {
      return (u % 2 == 1 ? -1 : 1) * (kLeast[token] + (u >> 1));
    };
    const int a = symbol % 16;
    const int b = symbol / 16;
    const int64_t r = Take(lane, kRaw[a] + kRaw[b]);
    return {value(a, r % (1 << kRaw[a])), value(b, r >> kRaw[a])};
  }

  void ReadSpan(int c, int left, int j) {
    std::array<Class, kLanes> classes;
    std::array<int, kLanes> symbols{};
    bool is_long = false;
    for (int lane = 0; lane < kLanes; ++lane) {
      classes[lane] = ClassOf(c, left / 2 + lane, j);
      int64_t& state = coder_.states[lane];
      const Slot slot = Slots(classes[lane].shape, classes[lane].scale).at(state % 1024);
      state = slot.frequency * (state >> 10) + state % 1024 - slot.first;
      symbols[lane] = slot.symbol;
      is_long |= slot.symbol != kEscape && std::max(slot.symbol % 16, slot.symbol / 16) >= 8;
    }
    for (int lane = 0; is_long && lane < kLanes; ++lane) {
      Take(lane, 0);
    }
    std::array<std::array<int64_t, 2>, kLanes> pairs{};
    for (int lane = 0; lane < kLanes; ++lane) {
      pairs[lane] = ReadPair(lane, symbols[lane]);
    }
    for (const int which : {0, 1}) {
      for (int lane = 0; lane < kLanes; ++lane) {
        const int n = classes[lane].low_bits;
        int64_t& v = pairs[lane][which];
        v = (v << n) + Take(lane, std::min(n, 16)) - ((int64_t{1} << n) >> 1);
      }
      for (int lane = 0; lane < kLanes; ++lane) {
        const int n = classes[lane].low_bits;
        const int i = left + 2 * lane + which;
        planes_[c].At(i, j) =
            coder_.wrap(pairs[lane][which] + (n > 16 ? Take(lane, n - 16) << 16 : 0));
        if (planes_[c](i, j) != 0 && !InBand(i)) {
          coder_.Note("value beside a band");
        }
      }
    }
    NoteSpan(classes, symbols, is_long);
  }

  void NoteSpan(const std::array<Class, kLanes>& classes, const std::array<int, kLanes>& symbols,
                bool is_long) {
    const std::string span = is_long ? "long span" : "short span";
    coder_.Note(span);
    coder_.Note("escape in a " + span, std::count(symbols.begin(), symbols.end(), kEscape) > 0);
    for (const Class& one : classes) {
      if (used_.emplace(one.shape, one.scale, one.low_bits).second) {
        const std::string shape = std::to_string(one.shape);
        coder_.Note("shape " + shape, one.shape != 0 || one.scale != 0);
        coder_.features.insert("distribution " + shape + "/" + std::to_string(one.scale));
        coder_.features.insert("low bits " + std::to_string(one.low_bits));
      }
    }
  }

  Reader& segment_;
  const PlaneShape& shape_;
  const Planes& parents_;
  Coder& coder_;
  Planes planes_;
  std::vector<Model> models_;
  std::vector<int64_t> escaped_;
  size_t next_escaped_ = 0;
  std::set<std::tuple<int, int, int>> used_;
};

}  // namespace

void ReadStates(Reader& segment, Coder& coder) {
  coder.states.fill(1 << 16);
  const int stored = segment.Bits(5) + 1;
  coder.Note(stored == kLanes ? "all states" : "some states");
  for (int lane = 0; lane < stored; ++lane) {
    const int n = 16 + segment.Bits(4);
    coder.states[lane] = (int64_t{1} << n) + segment.Bits(n);
  }
  segment.EndBitString();
}

Planes ReadPlaneSet(Reader& segment, const PlaneShape& shape, const Planes& parents, Coder& coder) {
  return PlaneSet(segment, shape, parents, coder).Read();
}

Planes ReadDifferences(Span bytes, int width, int height, Coder& coder) {
  Reader segment(bytes);
  ReadStates(segment, coder);
  const int64_t across_bits = segment.Bits(coder.channels);
  Planes planes = ReadPlaneSet(segment, {1, width, width, height}, {}, coder);
  for (int c = 0; c < coder.channels; ++c) {
    const bool across = ((across_bits >> c) & 1) == 1;
    coder.Note(across ? "across" : "not across");
    Plane& x = planes[c];
    x = x.Part(0, 0, width, height);
    x.ForEach([&](int i, int j) {
      x.At(i, j) = coder.wrap(x(i, j) + x(i, j - 1) + (across ? x(i - 1, j) - x(i - 1, j - 1) : 0));
    });
  }
  return planes;
}

}  // namespace reference
