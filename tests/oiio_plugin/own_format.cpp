// An application that declares a format of its own for the extension in its argument, and then
// prints which format writes each of three extensions.
#include <OpenImageIO/imageio.h>

#include <cstdint>
#include <iostream>
#include <string>

namespace {

struct OwnOutput final : OIIO::ImageOutput {
  using ImageOutput::open;
  [[nodiscard]] const char* format_name() const override { return "own"; }
  bool open(const std::string& /*name*/, const OIIO::ImageSpec& /*spec*/,
            OpenMode /*mode*/) override {
    return true;
  }
  bool close() override { return true; }
};

}  // namespace

int main(int argc, char** argv) {
  const char* extensions[] = {argv[argc - 1], nullptr};
  OIIO::declare_imageio_format(
      "own", nullptr, nullptr, []() -> OIIO::ImageOutput* { return new OwnOutput; }, extensions,
      nullptr);

  OIIO::ImageSpec spec(1, 1, 3, OIIO::TypeUInt8);
  spec.attribute("compression", "bellevue");
  for (const std::string extension : {"png", "tga", "btga"}) {
    const auto output = OIIO::ImageOutput::create(extension);
    const uint8_t black[3] = {};
    if (!output || !output->open("a." + extension, spec)) {
      return 1;
    }
    output->write_scanline(0, 0, OIIO::TypeUInt8, black);
    std::cout << extension << ": " << output->format_name() << '\n';
  }
}
