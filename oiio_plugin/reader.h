#ifndef BELLEVUE_OIIO_PLUGIN_READER_H_
#define BELLEVUE_OIIO_PLUGIN_READER_H_

#include <OpenImageIO/imageio.h>

#include <cstdint>
#include <optional>
#include <string>

#include "host.h"
#include "premultiplier.h"
#include "pyramid.h"
#include "streams.h"

namespace bellevue::oiio {

// What the readers of Bellevue files share.
class OwnInput : public OIIO::ImageInput {
 public:
  using ImageInput::open;
  using ImageInput::valid_file;

  [[nodiscard]] const char* format_name() const override { return kFormatName; }
  [[nodiscard]] bool valid_file(const std::string& name) const override;
#if OIIO_VERSION >= 20500
  bool valid_file(IOProxy* proxy) const override;
#endif
  bool open(const std::string& name, OIIO::ImageSpec& spec) override;
};

class Reader final : public OwnInput {
 public:
  // OpenImageIO 3.1 has span overloads, which call the pointer forms overridden here.
  using ImageInput::read_native_scanlines;
  using ImageInput::read_native_tiles;
  using ImageInput::read_scanlines;
  using ImageInput::read_tiles;
  using ImageInput::seek_subimage;
  using OwnInput::open;

  [[nodiscard]] int supports(OIIO::string_view feature) const override;

  bool open(const std::string& name, OIIO::ImageSpec& spec, const OIIO::ImageSpec& config) override;
  bool close() override;

  [[nodiscard]] int current_miplevel() const override;
  bool seek_subimage(int subimage, int level) override;

  bool read_scanlines(int subimage, int level, int ybegin, int yend, int z, int chbegin, int chend,
                      OIIO::TypeDesc format, void* data, OIIO::stride_t xstride,
                      OIIO::stride_t ystride) override;
  bool read_tiles(int subimage, int level, int xbegin, int xend, int ybegin, int yend, int zbegin,
                  int zend, int chbegin, int chend, OIIO::TypeDesc format, void* data,
                  OIIO::stride_t xstride, OIIO::stride_t ystride, OIIO::stride_t zstride) override;
  bool read_native_scanline(int subimage, int level, int y, int z, void* data) override;
  bool read_native_scanlines(int subimage, int level, int ybegin, int yend, int z,
                             void* data) override;
  bool read_native_scanlines(int subimage, int level, int ybegin, int yend, int z, int chbegin,
                             int chend, void* data) override;
  bool read_native_tile(int subimage, int level, int x, int y, int z, void* data) override;
  bool read_native_tiles(int subimage, int level, int xbegin, int xend, int ybegin, int yend,
                         int zbegin, int zend, int chbegin, int chend, void* data) override;
  bool get_thumbnail(OIIO::ImageBuf& thumbnail, int subimage) override;

  // For copying from one Bellevue file to another, with the lock held. Both throw unless the file
  // is sound.
  [[nodiscard]] Decoder OpenDecoder() const;
  [[nodiscard]] const Source& source() const;

 private:
  void Load(const OIIO::ImageSpec& config);
  [[nodiscard]] Context DecoderContext() const;
  Picture ShowThumbnail(Decoder& decoder) const;
  void PrepareToRead(int subimage, int level);
  [[nodiscard]] ChannelRange CheckedChannels(ChannelRange channels) const;
  bool ReadRows(int subimage, int level, int ybegin, int yend, ChannelRange channels, void* data,
                ptrdiff_t stride);
  void ReadArea(int level, const Rectangle& area, ChannelRange channels, uint8_t* pixels,
                ptrdiff_t stride);

  std::optional<Source> source_;
  std::optional<Pyramid> pyramid_;  // Empty if the file is closed or cannot be decoded.
  std::string failure_ = "no file is open";
  bellevue_limits limits_{};
  int decoder_threads_ = 0;
  int level_ = 0;
  bool mipmap_ = false;
  bool weigh_by_alpha_ = false;
  bool multiplies_as_tga_ = false;
  std::optional<Premultiplier> premultiplier_;  // Empty if pixels are given as stored.
};

// An ImageInput that hands its work to another.
class StandIn {
 public:
  [[nodiscard]] virtual const OIIO::ImageInput* real() const = 0;

 protected:
  ~StandIn() = default;
};

// The Bellevue reader that `input` is or stands in for, or null.
inline const Reader* FindReader(const OIIO::ImageInput* input) {
  const auto* stand_in = dynamic_cast<const StandIn*>(input);
  return dynamic_cast<const Reader*>(stand_in != nullptr ? stand_in->real() : input);
}

}  // namespace bellevue::oiio

#endif  // BELLEVUE_OIIO_PLUGIN_READER_H_
