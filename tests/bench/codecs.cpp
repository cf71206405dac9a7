#include "codecs.h"

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <cstring>
#include <map>
#include <span>
#include <vector>

// These come second because jpeglib.h needs <cstdio>.
#include <jpeglib.h>
#include <openjph/ojph_arch.h>
#include <openjph/ojph_codestream.h>
#include <openjph/ojph_file.h>
#include <openjph/ojph_mem.h>
#include <openjph/ojph_params.h>
#include <png.h>
#include <qoi.h>
#include <webp/decode.h>
#include <webp/encode.h>

namespace bellevue::bench {
namespace {

std::vector<uint8_t*> RowPointers(const Picture& picture) {
  std::vector<uint8_t*> rows(picture.shape.height);
  for (size_t y = 0; y < rows.size(); ++y) {
    rows[y] = picture.row(y);
  }
  return rows;
}

Buffer EncodeBellevue(const Picture& picture, const Parameters& parameters) {
  const Image image(picture.shape.width, picture.shape.height, picture.shape.channels);
  uint8_t* file = nullptr;
  size_t size = 0;
  bellevue_error error;
  if (bellevue_encode(&image, picture.row(0), 0, &parameters.settings, nullptr, &parameters.context,
                      &file, &size, &error) != BELLEVUE_OK) {
    throw Error(error.status, error.message);
  }
  return {file, size, bellevue_free};
}

Picture DecodeBellevue(const Buffer& file, const Parameters& parameters) {
  Decoder decoder(file.data(), file.size, parameters.context);
  View wanted(parameters.scale);
  if (parameters.region != 0) {
    // Off the middle, so that the square does not line up with the file's chunks.
    wanted = View(1, decoder.image().width * 45 / 100, decoder.image().height * 45 / 100,
                  parameters.region, parameters.region);
  }
  const View& view = decoder.SetView(wanted);
  Picture picture({view.width, view.height, decoder.image().channels});
  decoder.ReadRows(0, view.height, picture.row(0));
  return picture;
}

// The same bytes as `cjpeg -quality Q`, with or without -optimize.
template <bool kOptimize>
Buffer EncodeJpeg(const Picture& picture, const Parameters& parameters) {
  jpeg_error_mgr errors;
  jpeg_compress_struct jpeg;
  jpeg.err = jpeg_std_error(&errors);
  jpeg_create_compress(&jpeg);
  unsigned char* file = nullptr;
  unsigned long size = 0;
  jpeg_mem_dest(&jpeg, &file, &size);
  jpeg.image_width = picture.shape.width;
  jpeg.image_height = picture.shape.height;
  jpeg.input_components = 3;
  jpeg.in_color_space = JCS_RGB;
  jpeg_set_defaults(&jpeg);
  jpeg_set_quality(&jpeg, parameters.settings.quality, FALSE);
  jpeg.optimize_coding = kOptimize ? TRUE : FALSE;
  jpeg_start_compress(&jpeg, TRUE);
  jpeg_write_scanlines(&jpeg, RowPointers(picture).data(), jpeg.image_height);
  jpeg_finish_compress(&jpeg);
  jpeg_destroy_compress(&jpeg);
  return {file, size};
}

Picture DecodeJpeg(const Buffer& file, const Parameters& /*parameters*/) {
  jpeg_error_mgr errors;
  jpeg_decompress_struct jpeg;
  jpeg.err = jpeg_std_error(&errors);
  jpeg_create_decompress(&jpeg);
  jpeg_mem_src(&jpeg, file.data(), file.size);
  jpeg_read_header(&jpeg, TRUE);
  jpeg_start_decompress(&jpeg);
  Picture picture({jpeg.output_width, jpeg.output_height, 3});
  std::vector<uint8_t*> rows = RowPointers(picture);
  while (jpeg.output_scanline < rows.size()) {
    jpeg_read_scanlines(&jpeg, &rows[jpeg.output_scanline], rows.size() - jpeg.output_scanline);
  }
  jpeg_finish_decompress(&jpeg);
  jpeg_destroy_decompress(&jpeg);
  return picture;
}

Buffer EncodePng(const Picture& picture, const Parameters& /*parameters*/) {
  const Shape& shape = picture.shape;
  Buffer file(2 * shape.size_bytes() + 1024);  // Ample, and pages never touched cost nothing.
  file.size = 0;
  const auto append = [](png_structp writer, png_bytep data, size_t size) {
    auto* output = static_cast<Buffer*>(png_get_io_ptr(writer));
    std::memcpy(output->data() + output->size, data, size);
    output->size += size;
  };
  png_structp png = png_create_write_struct(PNG_LIBPNG_VER_STRING, nullptr, nullptr, nullptr);
  png_infop info = png_create_info_struct(png);
  png_set_write_fn(png, &file, append, [](png_structp) {});
  png_set_IHDR(png, info, shape.width, shape.height, 8,
               shape.channels == 4 ? PNG_COLOR_TYPE_RGBA : PNG_COLOR_TYPE_RGB, PNG_INTERLACE_NONE,
               PNG_COMPRESSION_TYPE_DEFAULT, PNG_FILTER_TYPE_DEFAULT);
  png_write_info(png, info);
  png_write_image(png, RowPointers(picture).data());
  png_write_end(png, nullptr);
  png_destroy_write_struct(&png, &info);
  return file;
}

Picture DecodePng(const Buffer& file, const Parameters& /*parameters*/) {
  const uint8_t* next = file.data();
  const auto take = [](png_structp reader, png_bytep data, size_t size) {
    auto* input = static_cast<const uint8_t**>(png_get_io_ptr(reader));
    std::memcpy(data, *input, size);
    *input += size;
  };
  png_structp png = png_create_read_struct(PNG_LIBPNG_VER_STRING, nullptr, nullptr, nullptr);
  png_infop info = png_create_info_struct(png);
  png_set_read_fn(png, static_cast<void*>(&next), take);
  png_read_info(png, info);
  Picture picture({png_get_image_width(png, info), png_get_image_height(png, info),
                   png_get_channels(png, info)});
  png_read_image(png, RowPointers(picture).data());
  png_destroy_read_struct(&png, &info, nullptr);
  return picture;
}

Buffer EncodeQoi(const Picture& picture, const Parameters& /*parameters*/) {
  const qoi_desc description{picture.shape.width, picture.shape.height,
                             static_cast<unsigned char>(picture.shape.channels), QOI_SRGB};
  int size = 0;
  void* file = qoi_encode(picture.row(0), &description, &size);
  return {file, static_cast<size_t>(size)};
}

Picture DecodeQoi(const Buffer& file, const Parameters& /*parameters*/) {
  qoi_desc description{};
  void* pixels = qoi_decode(file.data(), static_cast<int>(file.size), &description, 0);
  const Shape shape{description.width, description.height, description.channels};
  return {shape, Buffer(pixels, shape.size_bytes())};
}

Buffer EncodeWebp(const Picture& picture, const Parameters& parameters) {
  WebPConfig config;
  WebPPicture webp;
  WebPMemoryWriter output;
  WebPMemoryWriterInit(&output);
  if (WebPConfigInit(&config) == 0 || WebPPictureInit(&webp) == 0) {
    throw std::runtime_error("libwebp does not match its headers");
  }
  if (parameters.settings.lossless()) {
    config.lossless = config.exact = webp.use_argb = 1;
  } else {
    config.quality = parameters.settings.quality;
  }
  webp.width = picture.shape.width;
  webp.height = picture.shape.height;
  webp.writer = WebPMemoryWrite;
  webp.custom_ptr = &output;
  const auto load = picture.shape.channels == 4 ? WebPPictureImportRGBA : WebPPictureImportRGB;
  if (load(&webp, picture.row(0), picture.shape.row_bytes()) == 0 ||
      WebPEncode(&config, &webp) == 0) {
    throw std::runtime_error("libwebp cannot encode this picture");
  }
  WebPPictureFree(&webp);
  return {output.mem, output.size, WebPFree};
}

Picture DecodeWebp(const Buffer& file, const Parameters& /*parameters*/) {
  WebPBitstreamFeatures features{};
  if (WebPGetFeatures(file.data(), file.size, &features) != VP8_STATUS_OK) {
    throw std::runtime_error("libwebp cannot read its own file");
  }
  const bool alpha = features.has_alpha != 0;
  const Shape shape{static_cast<uint32_t>(features.width), static_cast<uint32_t>(features.height),
                    alpha ? 4U : 3U};
  void* pixels = (alpha ? WebPDecodeRGBA : WebPDecodeRGB)(file.data(), file.size, nullptr, nullptr);
  return {shape, Buffer(pixels, shape.size_bytes(), WebPFree)};
}

Buffer EncodeOpenJph(const Picture& picture, const Parameters& parameters) {
  const Shape& shape = picture.shape;
  ojph::codestream stream;
  stream.access_siz().set_image_extent(ojph::point(shape.width, shape.height));
  stream.access_siz().set_num_components(shape.channels);
  for (uint32_t channel = 0; channel < shape.channels; ++channel) {
    stream.access_siz().set_component(channel, ojph::point(1, 1), 8, false);
  }
  stream.access_cod().set_color_transform(true);
  stream.access_cod().set_reversible(parameters.settings.lossless());
  if (!parameters.settings.lossless()) {
    // OpenJPH takes a step, not a quality: 1 to 99 span 0.25 to 0.004.
    stream.access_qcd().set_irrev_quant(0.25F * std::exp2(-parameters.settings.quality / 16.5F));
  }
  stream.set_planar(false);
  ojph::mem_outfile output;
  output.open();
  stream.write_headers(&output);
  uint32_t channel = 0;
  ojph::line_buf* line = stream.exchange(nullptr, channel);
  for (size_t i = 0; i < size_t{shape.height} * shape.channels; ++i) {
    const uint8_t* sample = picture.row(i / shape.channels) + channel;
    for (int32_t& value : std::span(line->i32, shape.width)) {
      value = *sample;
      sample += shape.channels;
    }
    line = stream.exchange(line, channel);
  }
  stream.flush();
  Buffer file(output.tell());
  std::memcpy(file.data(), output.get_data(), file.size);
  stream.close();
  return file;
}

Picture DecodeOpenJph(const Buffer& file, const Parameters& /*parameters*/) {
  ojph::mem_infile input;
  input.open(file.data(), file.size);
  ojph::codestream stream;
  stream.read_headers(&input);
  const ojph::point extent = stream.access_siz().get_image_extent();
  const Shape shape{extent.x, extent.y, stream.access_siz().get_num_components()};
  stream.set_planar(false);
  stream.create();
  Picture picture(shape);
  for (size_t i = 0; i < size_t{shape.height} * shape.channels; ++i) {
    uint32_t channel = 0;
    const ojph::line_buf* line = stream.pull(channel);
    uint8_t* sample = picture.row(i / shape.channels) + channel;
    for (const int32_t value : std::span(line->i32, shape.width)) {
      *sample = std::clamp(value, 0, 255);
      sample += shape.channels;
    }
  }
  stream.close();
  return picture;
}

}  // namespace

const Codec& FindCodec(const std::string& name) {
  static const std::map<std::string, Codec> codecs{
      {"bellevue", {EncodeBellevue, DecodeBellevue}},
      {"jpeg", {EncodeJpeg<false>, DecodeJpeg}},
      {"jpeg-optimized", {EncodeJpeg<true>, DecodeJpeg}},
      {"png", {EncodePng, DecodePng}},
      {"qoi", {EncodeQoi, DecodeQoi}},
      {"webp", {EncodeWebp, DecodeWebp}},
      {"openjph", {EncodeOpenJph, DecodeOpenJph}}};
  const auto found = codecs.find(name);
  if (found == codecs.end()) {
    throw std::runtime_error("there is no codec named " + name);
  }
  return found->second;
}

}  // namespace bellevue::bench
