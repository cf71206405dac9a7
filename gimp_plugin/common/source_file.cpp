#include "common/source_file.h"

#include <bellevue/colour.hpp>

#include <map>
#include <string>
#include <string_view>

#include "common/files.h"
#include "common/new_image.h"

namespace bellevue::gimp {
namespace {

constexpr std::string_view kPngSignature = "\x89PNG\r\n\x1A\n";

class SourceFile {
 public:
  explicit SourceFile(const std::string& path)
      : stream_(g_file_read(Object<GFile>(g_file_new_for_path(path.c_str())).get(), nullptr,
                            nullptr)) {}

  // Empty unless the file has all `size` bytes. A negative offset counts from the end.
  std::string Read(goffset offset, size_t size) {
    std::string bytes(size, '\0');
    gsize got = 0;
    if (stream_ && g_seekable_seek(G_SEEKABLE(stream_.get()), offset,
                                   offset < 0 ? G_SEEK_END : G_SEEK_SET, nullptr, nullptr) != 0) {
      g_input_stream_read_all(G_INPUT_STREAM(stream_.get()), bytes.data(), size, &got, nullptr,
                              nullptr);
    }
    return got == size ? bytes : "";
  }

  // 0 past the end.
  uint32_t ReadNumber(goffset offset, size_t size, bool big_endian) {
    const std::string bytes = Read(offset, size);
    uint32_t number = 0;
    for (size_t i = 0; i < bytes.size(); ++i) {
      number = (number << 8) | static_cast<uint8_t>(bytes[big_endian ? i : size - 1 - i]);
    }
    return number;
  }

 private:
  Object<GFileInputStream> stream_;
};

void ReadPngColor(SourceFile& file, Metadata& color) {
  std::map<std::string, std::string> chunks;
  for (goffset at = kPngSignature.size();;) {
    const uint32_t size = file.ReadNumber(at, 4, true);
    const std::string type = file.Read(at + 4, 4);
    if (type == "iCCP") {
      return;  // It outranks the others, and the image has it unless the user has converted it.
    }
    if (type.empty() || type == "IDAT") {
      break;
    }
    if (size != 0 && size == PngColorChunkSize(type)) {
      chunks.emplace(type, file.Read(at + 8, size));
    }
    at += goffset{size} + 12;
  }
  SetColorFromPng(chunks, color);
}

void ReadTgaColor(SourceFile& file, Metadata& color) {
  constexpr goffset kFooterBytes = 26;
  constexpr goffset kGammaOffset = 478;
  const bool has_footer = file.Read(8 - kFooterBytes, 16) == "TRUEVISION-XFILE";
  const goffset area = has_footer ? file.ReadNumber(-kFooterBytes, 4, false) : 0;
  const bool has_gamma = area != 0 && file.ReadNumber(area, 2, false) >= kGammaOffset + 4;
  SetColorFromTga(has_gamma ? file.ReadNumber(area + kGammaOffset, 2, false) : 0,
                  file.ReadNumber(area + kGammaOffset + 2, 2, false), color);
}

// The image was exported to it, and GIMP has forgotten the source since.
void ReadBellevueColor(const std::string& path, Metadata& color) {
  try {
    if (const Metadata exported = OpenDecoder(path).metadata(); exported.icc.empty()) {
      CopyColor(exported, color);
    }
  } catch (const std::runtime_error&) {
    color = {};  // A damaged file must not stand in the way of replacing it.
  }
}

}  // namespace

Metadata SourceColor(host::Image image, bool linear_storage, bool has_profile) {
  const std::string path = host::SourcePath(image);
  Metadata color;
  if (g_file_test(path.c_str(), G_FILE_TEST_IS_REGULAR) == 0) {
    return color;
  }
  const std::string name = TakeString(g_ascii_strdown(path.c_str(), -1));
  const std::vector<uint8_t> head = ReadHead(path);
  SourceFile file(path);
  if (Recognize(head.data(), head.size())) {
    ReadBellevueColor(path, color);
  } else if (file.Read(0, kPngSignature.size()) == kPngSignature) {
    ReadPngColor(file, color);
  } else if (name.ends_with(".tga")) {
    ReadTgaColor(file, color);
    return color;
  } else if ((name.ends_with(".tif") || name.ends_with(".tiff")) && !linear_storage) {
    AssumeColorSpace(color, "");  // Linear samples do not stay as they were: they become sRGB.
  }
  // GIMP 3 made a profile of these. If that is gone, the user has converted the colours.
  if (GIMP_MAJOR_VERSION >= 3 && !has_profile &&
      (GammaOf(color) > 0 || color.FindText(BELLEVUE_TEXT_CHROMATICITIES) != nullptr)) {
    return {};
  }
  return color;
}

bool HasMadeUpResolution(host::Image image) {
  // A TGA has none, and a PNG's is per metre, so never a round number per inch such as a default.
  const std::string name = TakeString(g_ascii_strdown(host::SourcePath(image).c_str(), -1));
  if (!name.ends_with(".png") && !name.ends_with(".tga")) {
    return false;
  }
  const auto resolution = [](host::Image of) {
    std::pair<double, double> both;
    gimp_image_get_resolution(of, &both.first, &both.second);
    return both;
  };
  return resolution(image) == resolution(OwnedImage(gimp_image_new(1, 1, GIMP_RGB)).get());
}

bool IsMadeFromPng(GimpColorProfile* profile) {
  const gchar* description = gimp_color_profile_get_description(profile);
  const std::string_view text = description != nullptr ? description : "";
  return text.starts_with("Generated") && text.find("from PNG") != std::string_view::npos;
}

}  // namespace bellevue::gimp
