// "The classic profile".
#include <zlib.h>

#include <algorithm>
#include <utility>

#include "conformance/reference/profiles.h"

namespace reference {
namespace {

enum Switch { kBlockFilter, kAmplitudeSeparation, kZeroRuns, kSubsampleChroma, kInterleaved, kRgb };
constexpr std::array kSwitchNames = {"block_filter",     "amplitude_separation", "zero_runs",
                                     "subsample_chroma", "interleaved",          "rgb"};

struct Settings {
  int levels;
  int quantizer;
  int deflate;
  int switches;

  [[nodiscard]] bool Has(int bit) const { return ((switches >> bit) & 1) == 1; }
};

int64_t Clamp(int64_t value) { return std::clamp<int64_t>(value, 0, 255); }

Bytes Inflate(Span payload, size_t most) {
  Bytes input(payload.begin(), payload.end());
  Bytes output(most);
  z_stream stream{};
  stream.next_in = input.data();
  stream.avail_in = input.size();
  stream.next_out = output.data();
  stream.avail_out = output.size();
  Require(inflateInit2(&stream, -MAX_WBITS) == Z_OK, "zlib cannot start");
  const int status = inflate(&stream, Z_FINISH);
  inflateEnd(&stream);
  Require(status == Z_STREAM_END && stream.avail_in == 0, "not exactly one deflate stream");
  output.resize(stream.total_out);
  return output;
}

Bytes ExpandRuns(const Bytes& packed, size_t size, bool viewable) {
  Reader reader(packed);
  Bytes bytes;
  while (bytes.size() < size) {
    const uint8_t byte = reader.Bits(8);
    const size_t count = byte == 136 ? reader.Bits(8) : 1;
    Require(count > 0 && count <= size - bytes.size(), "the length of a run");
    bytes.resize(bytes.size() + count, byte);
  }
  Require(viewable || reader.done(), "bytes after the runs");
  return bytes;
}

Bytes JoinNibbles(const Bytes& separated) {
  const auto nibble = [&](size_t n) { return (separated[n / 2] >> (n % 2 == 0 ? 4 : 0)) & 15; };
  Bytes bytes(separated.size());
  for (size_t i = 0; i < bytes.size(); ++i) {
    bytes[i] = static_cast<uint8_t>(16 * nibble(i) + nibble(bytes.size() + i) - 8);
  }
  return bytes;
}

// Steps 1 to 4.
Planes Unpack(Span payload, bool runs, const Settings& settings, const Decoded& image) {
  const bool viewable = settings.deflate == 0;
  const int area = image.width * image.height;
  const size_t size = area * image.channels;
  Require(!viewable || payload.size() == size, "the size of a viewable payload");
  Bytes bytes = viewable ? Bytes(payload.begin(), payload.end()) : Inflate(payload, 2 * size);
  if (runs) {
    bytes = ExpandRuns(bytes, size, viewable);
  }
  Require(bytes.size() == size, "the size of the planes");
  if (settings.Has(kAmplitudeSeparation)) {
    bytes = JoinNibbles(bytes);
  }
  const bool interleaved = viewable || settings.Has(kInterleaved);
  Planes planes(image.channels, Plane(image.width, image.height));
  for (int c = 0; c < image.channels; ++c) {
    planes[c].ForEach([&](int i, int j) {
      const int p = (image.height - 1 - j) * image.width + i;
      planes[c].At(i, j) = bytes[interleaved ? p * image.channels + c : c * area + p];
    });
  }
  return planes;
}

// M[k-1] from M[k].
Plane Refine(const Plane& means, const Plane& stored, int k, const Settings& settings) {
  Plane finer(Half(stored.width, k - 1), Half(stored.height, k - 1));
  const int q = std::max(1, settings.quantizer >> (k - 1));
  const auto contrast = [&](int i, int j) {
    return std::clamp<int64_t>((stored(i, j) - 128) * q, -128, 127);
  };
  const int lower = stored.height - means.height;
  const int upper = stored.height - finer.height;
  const bool filter = settings.Has(kBlockFilter);
  means.ForEach([&](int i, int j) {
    const bool wide = 2 * i + 1 < finer.width;
    const bool tall = 2 * j + 1 < finer.height;
    const int64_t px = filter ? (means.Nearest(i - 1, j) - means.Nearest(i + 1, j)) >> 3 : 0;
    const int64_t py = filter ? (means.Nearest(i, j - 1) - means.Nearest(i, j + 1)) >> 3 : 0;
    const int64_t m = means(i, j);
    const int64_t x = wide ? contrast(means.width + i, lower + j) + px : 0;
    const int64_t y = tall ? contrast(i, upper + j) + py : 0;
    const int64_t t = wide && tall ? contrast(means.width + i, upper + j) : 0;
    finer.Put(2 * i, 2 * j, Clamp(m + x + y + t));
    finer.Put(2 * i + 1, 2 * j, Clamp(m - x + y - t));
    finer.Put(2 * i, 2 * j + 1, Clamp(m + x - y - t));
    finer.Put(2 * i + 1, 2 * j + 1, Clamp(m - x - y + t));
  });
  return finer;
}

Plane Halve(const Plane& finer) {
  Plane means(Half(finer.width, 1), Half(finer.height, 1));
  means.ForEach([&](int i, int j) {
    const int64_t top = finer.Nearest(2 * i, 2 * j) + finer.Nearest(2 * i + 1, 2 * j);
    const int64_t bottom = finer.Nearest(2 * i, 2 * j + 1) + finer.Nearest(2 * i + 1, 2 * j + 1);
    means.At(i, j) = (top + bottom + 2) >> 2;
  });
  return means;
}

// M[0] to M[5] at least.
std::vector<Plane> Transform(const Plane& stored, const Settings& settings) {
  const int levels = settings.levels;
  const int rows = Half(stored.height, levels);
  std::vector<Plane> means(std::max(levels + 1, kSizes));
  means[levels] = stored.Part(0, stored.height - rows, Half(stored.width, levels), rows);
  for (int k = levels; k >= 1; --k) {
    means[k - 1] = Refine(means[k], stored, k, settings);
  }
  for (int k = levels + 1; k < kSizes; ++k) {
    means[k] = Halve(means[k - 1]);
  }
  return means;
}

void ConvertColour(Planes& planes, bool rgb) {
  if (rgb) {
    std::swap(planes[0], planes[2]);
    return;
  }
  planes[0].ForEach([&](int i, int j) {
    const int64_t u = planes[0](i, j) - 128;
    const int64_t y = planes[1](i, j);
    const int64_t v = planes[2](i, j) - 128;
    planes[0].At(i, j) = Clamp(y + v + ((103 * v + 128) >> 8));
    planes[1].At(i, j) = Clamp(y - v + ((73 * v - 88 * u + 128) >> 8));
    planes[2].At(i, j) = Clamp(y + u + ((198 * u + 128) >> 8));
  });
}

void NoteSettings(const Settings& settings, bool runs, Features& features) {
  const std::string kind = settings.deflate == 0 ? "viewable " : "compressed ";
  for (int bit = kBlockFilter; bit <= kRgb; ++bit) {
    features.insert(kind + (settings.Has(bit) ? "with " : "without ") + kSwitchNames.at(bit));
  }
  NoteIf(runs, kind + "runs", features);
  NoteIf(!runs && settings.Has(kZeroRuns), "runs left out", features);
  NoteIf(settings.levels == 1, "1 level", features);
  NoteIf(settings.levels == 16, "16 levels", features);
  NoteIf(settings.quantizer == 0, "quantizer 0", features);
  NoteIf(settings.quantizer == 255, "quantizer 255", features);
}

}  // namespace

Pyramid DecodeClassic(Span settings_bytes, Span index, Span payload, Decoded& image) {
  const Settings settings{settings_bytes[0], settings_bytes[1], settings_bytes[2],
                          settings_bytes[3]};
  Require(index.size() == 5 && index[0] <= (settings.Has(kZeroRuns) ? 1 : 0), "the index");
  Require(Reader(index.subspan(1)).Bits(32) == Crc(payload), "the payload's CRC");
  const bool runs = index[0] == 1;
  NoteSettings(settings, runs, image.features);

  Pyramid pyramid;
  for (const Plane& stored : Unpack(payload, runs, settings, image)) {
    const std::vector<Plane> means = Transform(stored, settings);
    for (int s = 0; s < kSizes; ++s) {
      pyramid[s].push_back(means[s]);
    }
  }
  if (image.channels >= 3) {
    for (Planes& planes : pyramid) {
      ConvertColour(planes, settings.Has(kRgb));
    }
  }
  return pyramid;
}

}  // namespace reference
