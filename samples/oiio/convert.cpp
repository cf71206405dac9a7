// Converts any image to a Bellevue TGA, from an application that links the plug-in.
//
//   c++ -std=c++17 convert.cpp $(pkg-config --cflags --libs bellevue-oiio) -o convert
//   ./convert in.png out.tga 85
#include <OpenImageIO/imageio.h>
#include <bellevue/oiio.h>

#include <iostream>
#include <string>

int main(int argc, char** argv) {
  if (argc != 4) {
    std::cerr << "Usage: convert IN OUT.tga QUALITY\n";
    return 2;
  }
  bellevue_oiio_route_tga();  // Before any other use of OpenImageIO.

  OIIO::ImageSpec config;
  config.attribute("oiio:UnassociatedAlpha", 1);  // Keeps the colour under transparent pixels.
  const auto input = OIIO::ImageInput::open(argv[1], &config);
  const auto output = OIIO::ImageOutput::create(argv[2]);
  if (!input || !output) {
    std::cerr << OIIO::geterror() << '\n';
    return 1;
  }

  OIIO::ImageSpec spec = input->spec();
  spec.attribute("compression", std::string("bellevue:") + argv[3]);
  if (!output->open(argv[2], spec) || !output->copy_image(input.get()) || !output->close()) {
    std::cerr << output->geterror() << '\n';
    return 1;
  }
  std::cout << argv[2] << ": " << output->format_name() << '\n';
  return 0;
}
