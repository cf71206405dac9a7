// "Wavelet chunks" and "Difference and Zstandard chunks".
#include "conformance/reference/chunks.h"

namespace reference {
namespace {

void LosslessColour(Planes& planes, bool decorrelated, Wrap wrap) {
  if (decorrelated) {
    planes[0].ForEach([&](int i, int j) {
      const int64_t o = planes[1](i, j);
      const int64_t g = planes[2](i, j);
      const int64_t s = planes[0](i, j) - (g >> 1);
      const int64_t blue = s - (o >> 1);
      planes[0].At(i, j) = wrap(o + blue);
      planes[1].At(i, j) = wrap(g + s);
      planes[2].At(i, j) = wrap(blue);
    });
  }
  ClampToSamples(planes, wrap);
}

std::vector<Bands> ReadWaveletLevel(const Chunk& chunk, int k, Planes& planes, Coder& coder) {
  Reader segment(chunk.segments[6 - k]);
  std::vector<std::array<int64_t, 4>> weights(chunk.channels);  // Three `above`, then `previous`.
  for (int c = 0; c < chunk.channels; ++c) {
    for (int n = 0; n < (c == 0 ? 3 : 4); ++n) {
      weights[c][n] = segment.Bits(4) - 8;
      coder.Note(n < 3 ? "above weight" : "previous weight", weights[c][n] != 0);
    }
  }
  std::vector<Bands> bands = ReadLevel(segment, chunk, k, planes, coder);
  for (int c = 0; c < chunk.channels; ++c) {
    for (int band = 0; band < 3; ++band) {
      Plane& values = bands[c][band];
      values.ForEach([&](int i, int j) {
        const int64_t before = c == 0 ? 0 : bands[c - 1][band](i, j);
        const int64_t sum = weights[c][band] * values(i, j - 1) + weights[c][3] * before + 8;
        values.At(i, j) = coder.wrap(values(i, j) + (coder.wrap(sum) >> 4));
      });
    }
  }
  return bands;
}

int64_t Guess(int filter, int64_t a, int64_t b, int64_t c) {
  return std::array<int64_t, 5>{0, a, b, a + b - c, Median(a, b, a + b - c)}[filter];
}

Planes ReadPackedImage(Span bytes, int width, int height, bool decorrelated, const Coder& coder) {
  Reader reader(bytes);
  const int filter = reader.Bits(8);
  Require(filter <= 4, "an unknown filter");
  coder.Note("filter " + std::to_string(filter));
  const Bytes unpacked =
      Unzstd(reader.Rest(), width * height * coder.channels * coder.wrap.sample_bits / 8);

  Reader samples(unpacked);
  const int64_t mask = coder.wrap.max_sample();
  Planes planes(coder.channels, Plane(width, height));
  planes[0].ForEach([&](int i, int j) {
    for (Plane& plane : planes) {
      const int64_t guess = Guess(filter, plane(i - 1, j), plane(i, j - 1), plane(i - 1, j - 1));
      plane.At(i, j) = (samples.Bits(coder.wrap.sample_bits) + guess) & mask;
    }
  });
  if (decorrelated) {
    planes[0].ForEach([&](int i, int j) {
      planes[0].At(i, j) = (planes[0](i, j) + planes[1](i, j)) & mask;
      planes[2].At(i, j) = (planes[2](i, j) + planes[1](i, j)) & mask;
    });
  }
  return planes;
}

Planes ReadWithoutPalette(Span bytes, const Chunk& chunk, bool decorrelated, Coder& coder) {
  if (chunk.tool == kZstandard) {
    return ReadPackedImage(bytes, chunk.width, chunk.height, decorrelated, coder);
  }
  if (chunk.tool == kMedian) {
    return ReadMedian(bytes, chunk.width, chunk.height, decorrelated, coder);
  }
  Require(!coder.wrap.deep(), "a deep difference chunk");
  Planes planes = ReadDifferences(bytes, chunk.width, chunk.height, coder);
  LosslessColour(planes, decorrelated, coder.wrap);
  return planes;
}

Planes ReadWithPalette(Span bytes, const Chunk& chunk, const Coder& coder) {
  Reader segment(bytes);
  const int64_t count = segment.Varint();
  Require(count >= 1 && count <= 4096, "the size of a palette");
  const Planes colours =
      ReadPackedImage(segment.Take(segment.Varint()), count, 1, chunk.decorrelated, coder);
  Coder index_coder(Wrap{count <= 256 ? 8 : 16}, 1, coder.features);
  coder.Note(index_coder.wrap.wide() ? "colours, wide indices" : "colours, narrow indices");
  index_coder.Note(std::array{"difference indices", "zstandard indices", "median indices"}.at(
      chunk.tool - kDifferences));
  coder.Note("decorrelated palette", chunk.decorrelated);
  const Plane indices = ReadWithoutPalette(segment.Rest(), chunk, false, index_coder)[0];

  Planes planes(chunk.channels, indices);
  indices.ForEach([&](int i, int j) {
    Require(indices(i, j) < count, "an index past the palette");
    for (int c = 0; c < chunk.channels; ++c) {
      planes[c].At(i, j) = colours[c](indices(i, j), 0);
    }
  });
  return planes;
}

}  // namespace

Pyramid DecodeWavelet(const Chunk& chunk, Wrap wrap, Features& features) {
  Coder coder(wrap, chunk.channels, features);
  Pyramid means;
  means[5] = ReadDifferences(chunk.segments[0], Half(chunk.width, 5), Half(chunk.height, 5), coder);
  Planes planes;
  for (int k = 5; k >= 1; --k) {
    const std::vector<Bands> bands = ReadWaveletLevel(chunk, k, planes, coder);
    for (int c = 0; c < chunk.channels; ++c) {
      means[k - 1].push_back(
          Refine(means[k][c], bands[c], Half(chunk.width, k - 1), Half(chunk.height, k - 1), wrap));
    }
  }
  for (Planes& size : means) {
    LosslessColour(size, chunk.decorrelated, wrap);
  }
  return means;
}

Planes ReadNumbers(Span bytes, const Chunk& chunk, Coder& coder) {
  return chunk.palette ? ReadWithPalette(bytes, chunk, coder)
                       : ReadWithoutPalette(bytes, chunk, chunk.decorrelated, coder);
}

}  // namespace reference
