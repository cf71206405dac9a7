#ifndef BELLEVUE_OIIO_PLUGIN_WRITER_H_
#define BELLEVUE_OIIO_PLUGIN_WRITER_H_

#include <OpenImageIO/imageio.h>

#include <optional>
#include <string>
#include <vector>

#include "host.h"
#include "row_queue.h"
#include "streams.h"

namespace bellevue::oiio {

class Reader;

// The file is completed by the call that brings its last pixel, and a failure is reported there as
// well as by close(), whose result iconvert and ImageBuf ignore.
class Writer final : public OIIO::ImageOutput {
 public:
  // OpenImageIO 3.1 has span overloads, which call the pointer forms overridden here.
  using ImageOutput::open;
  using ImageOutput::write_scanline;
  using ImageOutput::write_scanlines;
  using ImageOutput::write_tile;
  using ImageOutput::write_tiles;

  [[nodiscard]] const char* format_name() const override { return kFormatName; }
  [[nodiscard]] int supports(OIIO::string_view feature) const override;

  bool open(const std::string& name, const OIIO::ImageSpec& spec, OpenMode mode) override;
  bool close() override;

  bool write_scanline(int y, int z, OIIO::TypeDesc format, const void* data,
                      OIIO::stride_t xstride) override;
  bool write_scanlines(int ybegin, int yend, int z, OIIO::TypeDesc format, const void* data,
                       OIIO::stride_t xstride, OIIO::stride_t ystride) override;
  bool write_tile(int x, int y, int z, OIIO::TypeDesc format, const void* data,
                  OIIO::stride_t xstride, OIIO::stride_t ystride, OIIO::stride_t zstride) override;
  bool write_tiles(int xbegin, int xend, int ybegin, int yend, int zbegin, int zend,
                   OIIO::TypeDesc format, const void* data, OIIO::stride_t xstride,
                   OIIO::stride_t ystride, OIIO::stride_t zstride) override;
  bool copy_image(OIIO::ImageInput* input) override;

 private:
  enum class State { kClosed, kWriting, kComplete, kFailed };

  void Configure(const OIIO::ImageSpec& spec);
  void CreateEncoder();
  template <class Work>
  bool Advance(const Work& work);
  void WriteArea(OIIO::ROI area, const OIIO::TypeDesc& format, const void* data,
                 OIIO::stride_t xstride, OIIO::stride_t ystride);
  void ReportRounding(const OIIO::TypeDesc& format, const void* given, OIIO::stride_t xstride,
                      OIIO::stride_t ystride, const void* stored, const Rectangle& area);
  void Add(const Rectangle& area, const void* pixels, ptrdiff_t stride);
  bool CopyConverted(OIIO::ImageInput& input);
  void CopyFrom(const Reader& reader);
  void Complete();

  State state_ = State::kClosed;
  std::string failure_;
  OIIO::ImageSpec requested_;
  Frame frame_;
  bool may_round_ = false;            // Until the user has been told that samples were rounded.
  std::optional<Settings> settings_;  // Empty if the caller asked for none.
  Metadata metadata_;
  bellevue_limits limits_{};
  int encoder_threads_ = 0;
  std::optional<Sink> sink_;
  std::optional<Encoder> encoder_;
  RowQueue rows_;
  std::vector<unsigned char> scratch_;
};

}  // namespace bellevue::oiio

#endif  // BELLEVUE_OIIO_PLUGIN_WRITER_H_
