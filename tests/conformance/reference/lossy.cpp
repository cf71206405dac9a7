// "Lossy and coarse-only chunks".
#include <algorithm>

#include "conformance/reference/chunks.h"

namespace reference {
namespace {

constexpr std::array kFactors = {6, 7, 8, 10, 11, 13, 16, 19, 23, 27, 32, 38, 45, 54, 64, 76};
constexpr Wrap kNarrow{8};

// Of one channel, in a tile or in the whole image.
struct Coefficients {
  Plane low;
  std::array<Bands, 6> levels;  // From 1 to 5.
};

struct Tile {
  const StepTable* table = nullptr;
  Plane pins;
  std::array<int64_t, 2> pinned_values{};
  std::vector<Coefficients> channels;
};

StepTable ReadStepTable(Reader& reader, const Group& group) {
  StepTable table;
  const int byte = reader.Bits(8);
  const int lossy_channels = byte & 7;
  table.decorrelated = (byte & 32) != 0;
  table.narrow_fine_levels = (byte & 64) != 0;
  Require((byte & ~(IsFloating(group.type) ? 103 : 39)) == 0 && lossy_channels <= group.channels &&
              (!table.decorrelated || lossy_channels >= 3),
          "the lossy channels");
  table.steps.resize(lossy_channels);
  for (Steps& steps : table.steps) {
    for (int64_t& step : steps) {
      step = reader.Varint();
      Require(step >= 1 && step <= 4095 << (group.bits - 8), "a step");
    }
  }
  return table;
}

void ReadPins(Reader& segment, const Chunk& chunk, const Coder& coder, Tile& tile) {
  tile.pinned_values = {0, 255};
  if (coder.wrap.wide()) {
    tile.pinned_values = {segment.Bits(16), segment.Bits(16)};
  }
  int64_t gap = segment.Golomb(2);
  int64_t before = 0;
  tile.pins.ForEach([&](int i, int j) {
    if (gap > 0) {
      before = tile.pins(i, j - 1);
      --gap;
    } else {
      before = segment.Bits(1) == 1 ? before : segment.Bits(2 * chunk.channels);
      gap = segment.Golomb(2);
    }
    tile.pins.At(i, j) = before;
    for (int c = 0; c < chunk.channels; ++c) {
      const int64_t pin = before >> (2 * c) & 3;
      Require(pin != 3, "a pin");
      coder.Note(pin == 1 ? "black pin" : "white pin", pin != 0);
    }
  });
  Require(gap == 0, "a gap past the last block");
}

Plane ReadScales(Reader& segment, const Chunk& chunk, const Coder& coder) {
  Plane scales(Half(chunk.width, 5), Half(chunk.height, 5));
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

std::vector<Coefficients> ReadCoefficients(const Chunk& chunk, Span low_band,
                                           const StepTable& table, Coder& coder) {
  const std::vector<Steps>& steps = table.steps;
  const Planes low = ReadDifferences(low_band, Half(chunk.width, 5), Half(chunk.height, 5), coder);
  std::vector<Coefficients> tile(chunk.channels);
  Plane scales;
  for (int c = 0; c < chunk.channels; ++c) {
    tile[c].low = low[c];
    Dequantize(tile[c].low, steps[c][0], 5, scales, coder);
  }
  Planes planes;
  for (int k = 5; k >= (chunk.tool == kCoarseOnly ? 3 : 1); --k) {
    Reader segment(chunk.segments[6 - k]);
    if (k == 3) {
      scales = ReadScales(segment, chunk, coder);
    }
    if (k == 2 && table.narrow_fine_levels) {
      coder.wrap = kNarrow;
      for (Plane& parent : planes) {
        std::ranges::transform(parent.values, parent.values.begin(), kNarrow);
      }
    }
    const std::vector<Bands> bands = ReadLevel(segment, chunk, k, planes, coder);
    for (int c = 0; c < chunk.channels; ++c) {
      tile[c].levels[k] = bands[c];
      for (int band = 0; band < 3; ++band) {
        Dequantize(tile[c].levels[k][band], steps[c][3 * k - 2 + band], k, scales, coder);
      }
    }
  }
  return tile;
}

Tile ReadTile(const Chunk& chunk, const StepTables& tables, int version, Coder coder) {
  Reader segment(chunk.segments[0]);
  Tile tile;
  tile.pins = Plane(Half(chunk.width, 4), Half(chunk.height, 4));
  const int64_t number = version == 1 ? 0 : segment.Golomb(0);
  Require(number < std::ssize(tables.tables) && !tables.tables[number].steps.empty(),
          "the number of a step table");
  coder.Note("later step table", number > 0);
  tile.table = &tables.tables[number];
  if (version > 1 && segment.Bits(1) == 1) {
    ReadPins(segment, chunk, coder, tile);
  }
  segment.EndBitString();
  tile.channels = ReadCoefficients(chunk, segment.Rest(), *tile.table, coder);
  return tile;
}

int64_t Mix(int64_t v, int f, Wrap wrap) { return static_cast<int32_t>(wrap(v) * f + 512) >> 10; }

void ToRgb(Plane& first, Plane& second, Plane& third, Wrap wrap) {
  first.ForEach([&](int i, int j) {
    const int64_t v = 2 * third(i, j) + Mix(2 * second(i, j), 176, wrap);
    const int64_t u = 2 * second(i, j) + Mix(v, 346, wrap);
    const int64_t green = first(i, j) - Mix(v, 306, wrap) - Mix(u, 117, wrap);
    first.At(i, j) = wrap(v + green);
    second.At(i, j) = wrap(green);
    third.At(i, j) = wrap(u + green);
  });
}

void FromRgb(Plane& first, Plane& second, Plane& third, Wrap wrap) {
  first.ForEach([&](int i, int j) {
    const int64_t u = third(i, j) - second(i, j);
    const int64_t v = first(i, j) - second(i, j);
    const int64_t b = wrap(u - Mix(v, 346, wrap));
    first.At(i, j) = wrap(second(i, j) + Mix(v, 306, wrap) + Mix(u, 117, wrap));
    second.At(i, j) = b >> 1;
    third.At(i, j) = wrap(v - Mix(b, 176, wrap)) >> 1;
  });
}

// With the coarse levels of every tile in one colour mode.
std::vector<Tile> InColourMode(std::vector<Tile> tiles, bool decorrelated, const Coder& coder) {
  const auto convert = decorrelated ? FromRgb : ToRgb;
  for (Tile& tile : tiles) {
    if (tile.table->decorrelated == decorrelated) {
      continue;
    }
    coder.Note("both colour modes");
    std::vector<Coefficients>& c = tile.channels;
    convert(c[0].low, c[1].low, c[2].low, coder.wrap);
    for (int k = 3; k <= 5; ++k) {
      for (int band = 0; band < 3; ++band) {
        convert(c[0].levels[k][band], c[1].levels[k][band], c[2].levels[k][band], coder.wrap);
      }
    }
  }
  return tiles;
}

// M[5] to M[2] of channel `c` of the whole image.
std::array<Plane, kSizes> TransformAcrossTiles(const std::vector<Chunk>& chunks,
                                               const std::vector<Tile>& tiles, int c,
                                               const Group& group) {
  std::array<Plane, kSizes> means;
  means[5] = Plane(Half(group.width, 5), Half(group.height, 5));
  for (size_t n = 0; n < chunks.size(); ++n) {
    means[5].Paste(tiles[n].channels[c].low, chunks[n].left >> 5, chunks[n].top >> 5);
  }
  for (int k = 5; k >= 3; --k) {
    Bands bands;
    for (int band = 0; band < 3; ++band) {
      bands[band] = Plane(means[k].width, means[k].height);
      for (size_t n = 0; n < chunks.size(); ++n) {
        bands[band].Paste(tiles[n].channels[c].levels[k][band], chunks[n].left >> k,
                          chunks[n].top >> k);
      }
    }
    means[k - 1] = Refine(means[k], bands, Half(group.width, k - 1), Half(group.height, k - 1),
                          Wrap{group.bits});
  }
  return means;
}

void LossyColour(Planes& planes, bool decorrelated, Wrap wrap) {
  if (decorrelated) {
    ToRgb(planes[0], planes[1], planes[2], wrap);
  }
  for (Plane& plane : planes) {
    plane.ForEach([&](int i, int j) { plane.At(i, j) = wrap(plane(i, j) + 8) >> 4; });
  }
  ClampToSamples(planes, wrap);
}

void ApplyPins(const Tile& tile, int s, Planes& planes) {
  for (int c = 0; c < std::ssize(planes) && s <= 4; ++c) {
    planes[c].ForEach([&](int i, int j) {
      if (const int64_t pin = tile.pins(i >> (4 - s), j >> (4 - s)) >> (2 * c) & 3; pin != 0) {
        planes[c].At(i, j) = tile.pinned_values[pin - 1];
      }
    });
  }
}

// "Narrow fine levels": from the tile's M[2] to its codes.
Planes NarrowCodes(const Chunk& chunk, const Tile& tile, Planes planes) {
  for (int c = 0; c < chunk.channels; ++c) {
    for (int64_t& value : planes[c].values) {
      value = kNarrow((value + 8) >> 4);
    }
    for (int k = 2; k >= 1; --k) {
      planes[c] = Refine(planes[c], tile.channels[c].levels[k], Half(chunk.width, k - 1),
                         Half(chunk.height, k - 1), kNarrow);
    }
  }
  if (tile.table->decorrelated) {
    ToRgb(planes[0], planes[1], planes[2], kNarrow);
  }
  for (Plane& plane : planes) {
    for (int64_t& value : plane.values) {
      value &= 0xFFFF;
    }
  }
  return planes;
}

// Those tiles whose colour mode is `decorrelated`.
void DecodeTiles(const std::vector<Chunk>& chunks, const std::vector<Tile>& tiles,
                 bool decorrelated, const Group& group, Pyramid& pyramid) {
  const Wrap wrap{group.bits};
  const int channels = chunks[0].channels;
  std::vector<std::array<Plane, kSizes>> whole(channels);
  for (int c = 0; c < channels; ++c) {
    whole[c] = TransformAcrossTiles(chunks, tiles, c, group);
  }
  for (size_t n = 0; n < chunks.size(); ++n) {
    const Chunk& chunk = chunks[n];
    if (chunk.tool == kCoarseOnly || tiles[n].table->decorrelated != decorrelated) {
      continue;
    }
    Pyramid means;
    for (int s = 5; s >= 0; --s) {
      const int width = Half(chunk.width, s);
      const int height = Half(chunk.height, s);
      for (int c = 0; c < channels; ++c) {
        means[s].push_back(s >= 2 ? whole[c][s].Part(chunk.left >> s, chunk.top >> s, width, height)
                                  : Refine(means[s + 1][c], tiles[n].channels[c].levels[s + 1],
                                           width, height, wrap));
      }
    }
    const bool narrow = tiles[n].table->narrow_fine_levels;
    NoteIf(narrow, std::string(NameOf(group.type)) + " narrow fine levels", group.features);
    NoteIf(narrow != tiles[0].table->narrow_fine_levels, "narrow and wide fine levels",
           group.features);
    for (int s = 0; s < kSizes; ++s) {
      if (narrow && s == 0) {
        means[0] = NarrowCodes(chunk, tiles[n], means[2]);
      } else {
        LossyColour(means[s], decorrelated, wrap);
      }
      ApplyPins(tiles[n], s, means[s]);
    }
    PasteChunk(chunk, means, pyramid);
  }
}

}  // namespace

StepTables ReadStepTables(Reader& index, const Group& group) {
  StepTables read;
  read.tables.resize(group.version == 1 ? 1 : index.Bits(8));
  Require(read.tables.size() <= 64, "the number of step tables");
  for (StepTable& table : read.tables) {
    table = ReadStepTable(index, group);
    const int channels = table.steps.size();
    Require(channels == 0 || read.channels == 0 || channels == read.channels, "a table's channels");
    read.channels = std::max(read.channels, channels);
  }
  read.entry_decorrelated = group.version == 1 && read.tables[0].decorrelated;
  return read;
}

void DecodeLossy(const std::vector<Chunk>& chunks, const StepTables& tables, const Group& group,
                 Pyramid& pyramid) {
  const Coder coder(Wrap{group.bits}, tables.channels, group.features);
  std::vector<Tile> tiles;
  tiles.reserve(chunks.size());
  coder.Note("unused step table",
             tables.channels > 0 && std::ranges::any_of(tables.tables, [](const StepTable& table) {
               return table.steps.empty();
             }));
  for (const Chunk& chunk : chunks) {
    tiles.push_back(ReadTile(chunk, tables, group.version, coder));
  }
  for (const bool decorrelated : {false, true}) {
    if (std::ranges::any_of(
            tiles, [&](const Tile& tile) { return tile.table->decorrelated == decorrelated; })) {
      DecodeTiles(chunks, InColourMode(tiles, decorrelated, coder), decorrelated, group, pyramid);
    }
  }
}

}  // namespace reference
