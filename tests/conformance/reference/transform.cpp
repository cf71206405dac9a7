// "The transform".
#include "conformance/reference/chunks.h"

namespace reference {
namespace {

int64_t Slope(int64_t before, int64_t here, int64_t after, int place, int count) {
  if (count == 1) {
    return 0;
  }
  if (place == 0) {
    return 2 * (here - after);
  }
  return place == count - 1 ? 2 * (before - here) : before - after;
}

int64_t Across(const Plane& a, int i, int j) {
  return Slope(a(i - 1, j), a(i, j), a(i + 1, j), i, a.width);
}

int64_t Down(const Plane& a, int i, int j) {
  return Slope(a(i, j - 1), a(i, j), a(i, j + 1), j, a.height);
}

}  // namespace

std::vector<Bands> ReadLevel(Reader& segment, const Chunk& chunk, int k, Planes& planes,
                             Coder& coder) {
  const PlaneShape shape{3, Half(chunk.width, k), (32 * Half(chunk.width, 5)) >> k,
                         Half(chunk.height, k)};
  planes = ReadPlaneSet(segment, shape, planes, coder);
  std::vector<Bands> bands(chunk.channels);
  for (int c = 0; c < chunk.channels; ++c) {
    for (int band = 0; band < 3; ++band) {
      bands[c][band] = planes[c].Part(band * shape.stride, 0, shape.band_width, shape.rows);
    }
  }
  return bands;
}

Plane Refine(const Plane& means, const Bands& bands, int width, int height, Wrap wrap) {
  Plane y = bands[1];
  y.ForEach([&](int i, int j) { y.At(i, j) = wrap(y(i, j) + (wrap(Down(means, i, j) + 2) >> 2)); });
  Plane finer(width, height);
  means.ForEach([&](int i, int j) {
    const auto put_pair = [&](int row, int64_t mean, int64_t contrast) {
      const int64_t second = mean - (wrap(contrast) >> 1);
      finer.Put(2 * i + 1, row, wrap(second));
      finer.Put(2 * i, row, wrap(second + contrast));
    };
    const int64_t x = bands[0](i, j) + (wrap(Across(means, i, j) + 2) >> 2);
    const int64_t t = bands[2](i, j) + (wrap(Down(bands[0], i, j) + Across(y, i, j) + 2) >> 2);
    const int64_t top_mean = means(i, j) + (y(i, j) >> 1);
    const int64_t top_contrast = x + (wrap(t) >> 1);
    put_pair(2 * j, top_mean, top_contrast);
    put_pair(2 * j + 1, top_mean - y(i, j), top_contrast - t);
  });
  return finer;
}

void ClampToSamples(Planes& planes, Wrap wrap) {
  for (Plane& plane : planes) {
    for (int64_t& value : plane.values) {
      value = std::clamp<int64_t>(value, 0, wrap.max_sample());
    }
  }
}

}  // namespace reference
