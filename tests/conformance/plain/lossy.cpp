// "Lossy and guide layers".
#include <algorithm>

#include "conformance/plain/layers.h"

namespace plain {
namespace {

constexpr std::array kFactors = {6, 7, 8, 10, 11, 13, 16, 19, 23, 27, 32, 38, 45, 54, 64, 76};

// Of one channel, in a tile or in the whole image.
struct Coefficients {
  Plane low;
  std::array<Bands, 6> levels;  // From 1 to 5.
};

Plane ReadScales(Reader& segment, const Layer& layer, const Coder& coder) {
  Plane scales(Half(layer.width, 5), Half(layer.height, 5));
  const bool varied = segment.Bits(1) == 1;
  coder.Note(varied ? "varied block scales" : "even block scales");
  scales.ForEach([&](int i, int j) {
    const int64_t before = i > 0 ? scales(i - 1, j) : (j > 0 ? scales(i, j - 1) : 6);
    scales.At(i, j) = varied ? before + segment.Signed() : 6;
    Require(scales(i, j) >= 0 && scales(i, j) <= 15, "the scale of a block");
    coder.features.insert("block scale " + std::to_string(scales(i, j)));
  });
  return scales;
}

void Dequantize(Plane& values, int64_t step, int k, const Plane& scales, const Coder& coder) {
  bool wraps = false;
  values.ForEach([&](int i, int j) {
    int64_t scaled = step;
    if (k <= 3) {
      const int factor = kFactors[scales(i >> (5 - k), j >> (5 - k))];
      scaled = std::max<int64_t>(1, (step * factor + 8) >> 4);
    }
    const int64_t product = values(i, j) * scaled;
    values.At(i, j) = coder.wrap(product);
    wraps = wraps || values(i, j) != product;
  });
  coder.Note("coefficient that wraps", wraps);
}

std::vector<Coefficients> ReadTile(const Layer& layer, const std::vector<Steps>& steps,
                                   Coder coder) {
  const Planes low =
      ReadDifferences(layer.segments[0], Half(layer.width, 5), Half(layer.height, 5), coder);
  std::vector<Coefficients> tile(layer.channels);
  Plane scales;
  for (int c = 0; c < layer.channels; ++c) {
    tile[c].low = low[c];
    Dequantize(tile[c].low, steps[c][0], 5, scales, coder);
  }
  Planes sheets;
  for (int k = 5; k >= (layer.tool == kGuide ? 3 : 1); --k) {
    Reader segment(layer.segments[6 - k]);
    if (k == 3) {
      scales = ReadScales(segment, layer, coder);
    }
    const std::vector<Bands> bands = ReadLevel(segment, layer, k, sheets, coder);
    for (int c = 0; c < layer.channels; ++c) {
      tile[c].levels[k] = bands[c];
      for (int band = 0; band < 3; ++band) {
        Dequantize(tile[c].levels[k][band], steps[c][3 * k - 2 + band], k, scales, coder);
      }
    }
  }
  return tile;
}

// M[5] to M[2] of channel `c` of the whole image.
std::array<Plane, kSizes> TransformAcrossTiles(const std::vector<Layer>& layers,
                                               const std::vector<std::vector<Coefficients>>& tiles,
                                               int c, const Decoded& image) {
  std::array<Plane, kSizes> means;
  means[5] = Plane(Half(image.width, 5), Half(image.height, 5));
  for (size_t n = 0; n < layers.size(); ++n) {
    means[5].Paste(tiles[n][c].low, layers[n].left >> 5, layers[n].top >> 5);
  }
  for (int k = 5; k >= 3; --k) {
    Bands bands;
    for (int band = 0; band < 3; ++band) {
      bands[band] = Plane(means[k].width, means[k].height);
      for (size_t n = 0; n < layers.size(); ++n) {
        bands[band].Paste(tiles[n][c].levels[k][band], layers[n].left >> k, layers[n].top >> k);
      }
    }
    means[k - 1] = Refine(means[k], bands, Half(image.width, k - 1), Half(image.height, k - 1),
                          Wrap{image.bits});
  }
  return means;
}

void LossyColour(Planes& planes, bool decorrelated, Wrap wrap) {
  const auto mix = [wrap](int64_t v, int f) {
    return static_cast<int32_t>(wrap(v) * f + 512) >> 10;
  };
  planes[0].ForEach([&](int i, int j) {
    if (decorrelated) {
      const int64_t v = 2 * planes[2](i, j) + mix(2 * planes[1](i, j), 176);
      const int64_t u = 2 * planes[1](i, j) + mix(v, 346);
      const int64_t green = planes[0](i, j) - mix(v, 306) - mix(u, 117);
      planes[0].At(i, j) = v + green;
      planes[1].At(i, j) = green;
      planes[2].At(i, j) = u + green;
    }
    for (Plane& plane : planes) {
      plane.At(i, j) = wrap(plane(i, j) + 8) >> 4;
    }
  });
  ClampToSamples(planes, wrap);
}

}  // namespace

void DecodeLossy(const std::vector<Layer>& layers, const std::vector<Steps>& steps, Decoded& image,
                 Pyramid& pyramid) {
  const Wrap wrap{image.bits};
  const int channels = steps.size();
  std::vector<std::vector<Coefficients>> tiles;
  tiles.reserve(layers.size());
  for (const Layer& layer : layers) {
    tiles.push_back(ReadTile(layer, steps, Coder(wrap, channels, image.features)));
  }
  std::vector<std::array<Plane, kSizes>> whole(channels);
  for (int c = 0; c < channels; ++c) {
    whole[c] = TransformAcrossTiles(layers, tiles, c, image);
  }
  for (size_t n = 0; n < layers.size(); ++n) {
    const Layer& layer = layers[n];
    if (layer.tool == kGuide) {
      continue;
    }
    Pyramid means;
    for (int s = 5; s >= 0; --s) {
      const int width = Half(layer.width, s);
      const int height = Half(layer.height, s);
      for (int c = 0; c < channels; ++c) {
        means[s].push_back(
            s >= 2 ? whole[c][s].Part(layer.left >> s, layer.top >> s, width, height)
                   : Refine(means[s + 1][c], tiles[n][c].levels[s + 1], width, height, wrap));
      }
    }
    for (Planes& planes : means) {
      LossyColour(planes, layer.decorrelated, wrap);
    }
    PasteLayer(layer, means, pyramid);
  }
}

}  // namespace plain
