#include "conformance/reference/index.h"

#include <algorithm>

namespace reference {
namespace {

constexpr std::array kToolNames = {"lossy",     "coarse-only", "wavelet",   "differences",
                                   "zstandard", "median",      "exceptions"};
constexpr std::array kSegmentCounts = {6, 4, 6, 1, 1, 1, 1};
constexpr int kRepeat = 7;
constexpr int kBase = 15;

std::vector<GroupIndex> ReadGroups(Reader& reader, int width, int height, Decoded& image) {
  std::vector<GroupIndex> groups;
  for (int first = 0; first < image.channels; first += groups.back().group.channels) {
    const int count = image.bits == 0 ? reader.Bits(8) : image.channels;
    Require(count >= 1 && count <= 4 && first + count <= image.channels, "the size of a group");
    const int type = image.channel_list[first].type;
    for (int c = first; c < first + count; ++c) {
      Require(image.channel_list[c].type == type, "a group of several types");
    }
    const Group group{image.version,        width,         height, count, type,
                      type == kU8 ? 8 : 16, image.features};
    groups.push_back({group, ReadStepTables(reader, group), {}, {}});
    NoteIf(image.bits == 0, "group of " + std::to_string(count), image.features);
  }
  return groups;
}

void NoteChunk(const Chunk& chunk, const Group& group) {
  const std::string tool = kToolNames[chunk.tool];
  if (group.type <= kU16) {
    const Coder coder(Wrap{group.bits}, chunk.channels, group.features);
    coder.Note(tool + (chunk.decorrelated ? " decorrelated" : " independent"),
               !chunk.palette && chunk.channels >= 3);
    coder.Note("several chunks", chunk.first_channel > 0);
  } else {
    group.features.insert(NameOf(group.type) + (" " + tool));
  }
  group.features.insert(tool + " of " + std::to_string(chunk.channels));
}

class Entries {
 public:
  Entries(Reader& reader, Reader& payload) : reader_(reader), payload_(payload) {}

  // `chunk` has the place of the tile. Returns the first tool.
  int ReadTile(Chunk chunk, GroupIndex& index) {
    const Group& group = index.group;
    const size_t first = index.chunks.size();
    bool needs_exceptions = false;
    while (chunk.first_channel < group.channels || needs_exceptions) {
      Read(chunk, group);
      Require(needs_exceptions == (chunk.tool == kExceptions), "exceptions are missing or astray");
      if (chunk.tool <= kCoarseOnly) {
        Require(index.chunks.size() == first && chunk.channels == index.steps.channels &&
                    chunk.decorrelated == index.steps.entry_decorrelated,
                "a lossy or coarse-only chunk does not fit the index");
      }
      Require(!needs_exceptions || chunk.channels == index.steps.channels,
              "the exceptions' channels");
      needs_exceptions = chunk.tool == kLossy && IsFloating(group.type);
      index.chunks.push_back(chunk);
      NoteChunk(chunk, group);
      chunk.first_channel +=
          chunk.tool == kCoarseOnly || chunk.tool == kExceptions ? 0 : chunk.channels;
      Require(chunk.first_channel <= group.channels, "too many channels");
    }
    return index.chunks[first].tool;
  }

 private:
  struct Earlier {
    int kind;
    std::vector<Span> segments;
    bool has_base;
    bool is_repeat;
    int type;
    int area;
  };

  Earlier ReadDistance() {
    const int64_t distance = reader_.Varint();
    Require(distance >= 1 && distance <= std::ssize(earlier_), "a distance");
    return earlier_[earlier_.size() - distance];
  }

  void Read(Chunk& chunk, const Group& group) {
    int kind = reader_.Bits(8);
    chunk.base.reset();
    if (kind == kBase && group.version == 2) {
      const Earlier base = ReadDistance();
      Require(!base.has_base, "a base with a base");
      chunk.base = ParseKind(base.kind, group.type);
      chunk.base->segments = base.segments;
      NoteIf(base.is_repeat, "base that is a repeat", group.features);
      NoteIf(base.type != group.type, "base of another type", group.features);
      kind = reader_.Bits(8);
    }
    Entry& entry = chunk;
    const bool is_repeat = kind == kRepeat && group.version == 2;
    if (is_repeat) {
      const Earlier original = ReadDistance();
      kind = original.kind;
      entry = ParseKind(kind, group.type);
      entry.segments = original.segments;
      NoteRepeat(original, chunk, group);
    } else {
      entry = ParseKind(kind, group.type);
      ReadSegments(entry);
    }
    Require(group.version == 2 || (entry.tool <= kZstandard && !entry.value_map),
            "a kind of version 2");
    Require(!chunk.base || (entry.codes_numbers() && chunk.base->codes_numbers() &&
                            chunk.base->channels == entry.channels),
            "a base does not fit");
    earlier_.push_back({kind, entry.segments, chunk.base.has_value(), is_repeat, group.type,
                        chunk.width * chunk.height});
  }

  void ReadSegments(Entry& entry) {
    entry.segments.resize(kSegmentCounts[entry.tool]);
    for (Span& segment : entry.segments) {
      segment = payload_.Take(reader_.Varint());
      Require(segment.size() <= 1 << 25 && Crc(segment) == reader_.Bits(32), "a segment's CRC");
    }
  }

  static void NoteRepeat(const Earlier& original, const Chunk& chunk, const Group& group) {
    Features& features = group.features;
    features.insert({"repeat", std::string("repeated ") + kToolNames[chunk.tool]});
    NoteIf(original.is_repeat, "repeat of a repeat", features);
    NoteIf(original.has_base, "repeat of a chunk with a base", features);
    NoteIf(original.type != group.type, "repeat of another type", features);
    NoteIf(original.area != chunk.width * chunk.height, "repeat of another size", features);
    NoteIf(chunk.base.has_value(), "repeat with a base", features);
  }

  Reader& reader_;
  Reader& payload_;
  std::vector<Earlier> earlier_;
};

void CheckNeighbours(const Plane& tools) {
  tools.ForEach([&](int i, int j) {
    const Plane around = tools.Part(i - 1, j - 1, 3, 3);
    Require(tools(i, j) != kLossy || std::ranges::max(around.values) <= kCoarseOnly,
            "a missing coarse-only chunk");
  });
}

void NoteTiles(const GroupIndex& index, int tile_width, int tile_height) {
  const Plane& tools = index.first_tools;
  Features& features = index.group.features;
  const bool lossy = std::ranges::min(tools.values) == kLossy;
  const Coder coder(Wrap{index.group.bits}, index.group.channels, features);
  coder.Note(lossy ? "lossy tiles both ways" : "lossless tiles both ways",
             tools.width > 1 && tools.height > 1);
  coder.Note("lossless tile without a coarse-only chunk",
             lossy && std::ranges::max(tools.values) > kCoarseOnly);
  NoteIf(std::min(tile_width, tile_height) == 64 && tools.values.size() > 1, "smallest tile",
         features);
  NoteIf(tile_width == 1024 && tools.width > 1, "widest tile", features);
  NoteIf(tile_height == 1024 && tools.height > 1, "tallest tile", features);
}

}  // namespace

Entry ParseKind(int kind, int type) {
  Entry entry;
  entry.tool = kind & 7;
  entry.channels = (kind >> 3 & 3) + 1;
  entry.decorrelated = (kind & 32) != 0;
  entry.palette = (kind & 64) != 0;
  entry.value_map = (kind & 128) != 0;
  Require(entry.tool <= kExceptions, "an unknown tool");
  Require(!entry.decorrelated || (entry.channels >= 3 && entry.tool != kExceptions),
          "nothing to decorrelate");
  Require(entry.codes_numbers() || kind < 64, "a palette or a value map with the wrong tool");
  Require((entry.tool > kCoarseOnly || type != kU32) && (entry.tool != kWavelet || type <= kU16),
          "a tool for the wrong type");
  return entry;
}

Index ReadIndex(Reader& reader, Reader& payload, int width, int height, Decoded& image) {
  Index index;
  const int tile_width = 64 * reader.Bits(7);
  index.has_preview = reader.Bits(1) == 1;
  const int tile_height = 64 * reader.Bits(8);
  Require(std::min(tile_width, tile_height) >= 64 && std::max(tile_width, tile_height) <= 1024,
          "the size of a tile");
  index.groups = ReadGroups(reader, width, height, image);

  const Plane tiles((width + tile_width - 1) / tile_width,
                    (height + tile_height - 1) / tile_height);
  for (GroupIndex& group : index.groups) {
    group.first_tools = tiles;
  }
  Entries entries(reader, payload);
  tiles.ForEach([&](int i, int j) {
    Chunk chunk;
    chunk.left = i * tile_width;
    chunk.top = j * tile_height;
    chunk.width = std::min(tile_width, width - chunk.left);
    chunk.height = std::min(tile_height, height - chunk.top);
    for (GroupIndex& group : index.groups) {
      group.first_tools.At(i, j) = entries.ReadTile(chunk, group);
    }
  });
  for (const GroupIndex& group : index.groups) {
    CheckNeighbours(group.first_tools);
    NoteTiles(group, tile_width, tile_height);
  }
  return index;
}

}  // namespace reference
