// The file that an image was opened from, if it has more than GIMP can. An export takes from it
// what GIMP could not hold: the channels that are not shown, and the premultiplied colour of
// untouched pixels.
#ifndef BELLEVUE_GIMP_OPENED_FRAME_H_
#define BELLEVUE_GIMP_OPENED_FRAME_H_

#include <bellevue/bellevue.hpp>

#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include "common/layout.h"
#include "common/shown_channels.h"
#include "host.h"

namespace bellevue::gimp {

class OpenedFrame {
 public:
  // The path is not saved in an XCF file.
  static void Remember(host::Image image, const std::string& path);
  // After a passage through XCF, it is found only if it is `target`.
  static std::string PathOf(host::Image image, const std::string& target);

  // Null unless the file can still be read, and its pixels lie where the image's do.
  static std::unique_ptr<OpenedFrame> Find(host::Image image, const Layout& layout,
                                           const std::string& target);

  explicit OpenedFrame(Decoder decoder);

  [[nodiscard]] bool premultiplied() const { return frame_.premultiplied; }
  [[nodiscard]] bool fits_format_1() const { return decoder_.is_image(); }
  [[nodiscard]] const ShownChannels& channels() const { return channels_; }
  [[nodiscard]] std::vector<std::string> HiddenNames() const;

  // The file's channels, with those of `layout` in place of the shown ones.
  [[nodiscard]] Frame Merged(const Layout& layout) const;
  // Copies the texts that name or number channels, if the merged ones are in the same places.
  void CopyChannelTexts(const Layout& layout, Metadata& metadata) const;
  // Makes rows of the merged frame out of straight ones.
  std::vector<uint8_t> MergeRows(const Layout& layout, const Metadata& color, uint32_t first_row,
                                 uint32_t row_count, const uint8_t* straight);

  // Where the channels of `layout`, and then the hidden ones, lie in the merged frame.
  [[nodiscard]] std::vector<uint32_t> Places(const Layout& layout) const;

 private:
  std::vector<uint8_t> Read(const std::vector<bellevue_selected>& selection, uint32_t first_row,
                            uint32_t row_count);
  std::vector<uint8_t> Multiplied(const Layout& layout, const Metadata& color, uint32_t first_row,
                                  uint32_t row_count, const uint8_t* straight);

  Decoder decoder_;
  Frame frame_;
  ShownChannels channels_;
};

// Whether a text names or numbers a file's channels.
bool IsChannelKey(const std::string& key);

}  // namespace bellevue::gimp

#endif  // BELLEVUE_GIMP_OPENED_FRAME_H_
