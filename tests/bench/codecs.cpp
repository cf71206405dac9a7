#include "codecs.h"

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <cstring>
#include <fstream>
#include <map>
#include <span>
#include <vector>

// These come second because jpeglib.h needs <cstdio>.
#include <jpeglib.h>
#include <jxl/decode_cxx.h>
#include <jxl/encode_cxx.h>
#include <openjph/ojph_arch.h>
#include <openjph/ojph_codestream.h>
#include <openjph/ojph_file.h>
#include <openjph/ojph_mem.h>
#include <openjph/ojph_params.h>
#include <png.h>
#include <qoi.h>
#include <webp/decode.h>
#include <webp/encode.h>

extern "C" void* qoi_output;

namespace bellevue::bench {
namespace {

// Adopts `memory`, unless it is the output that was lent.
Buffer Result(void* memory, size_t size, const Parameters& parameters) {
  return {memory, size, parameters.output != nullptr ? +[](void*) {} : std::free};
}

uint8_t* Lent(const Parameters& parameters) {
  return parameters.output != nullptr ? parameters.output->data() : nullptr;
}

Picture NewPicture(const Shape& shape, const Parameters& parameters) {
  return parameters.output != nullptr
             ? Picture(shape, Result(Lent(parameters), shape.size_bytes(), parameters))
             : Picture(shape);
}

std::vector<uint8_t*> RowPointers(const Picture& picture) {
  std::vector<uint8_t*> rows(picture.shape.height);
  for (size_t y = 0; y < rows.size(); ++y) {
    rows[y] = picture.row(y);
  }
  return rows;
}

Buffer EncodeBellevue(const Picture& picture, const Parameters& parameters) {
  const Image image(picture.shape.width, picture.shape.height, picture.shape.channels,
                    picture.shape.bits);
  uint8_t* file = Lent(parameters);
  size_t size = 0;
  if (file != nullptr) {
    const auto append = [&](const void* data, size_t count) {
      std::memcpy(file + size, data, count);
      size += count;
    };
    Encoder encoder(image, append, parameters.settings, {}, parameters.context);
    encoder.WriteRows(picture.row(0), image.height);
    encoder.Finish();
    return Result(file, size, parameters);
  }
  bellevue_error error;
  if (bellevue_encode(&image, picture.row(0), 0, &parameters.settings, nullptr, &parameters.context,
                      &file, &size, &error) != BELLEVUE_OK) {
    throw Error(error.status, error.message);
  }
  return {file, size, bellevue_free};
}

Picture DecodeBellevue(const Buffer& file, const Parameters& parameters) {
  Decoder decoder(file.data(), file.size, parameters.context);
  if (parameters.rgba) {
    const bellevue::Picture shown = decoder.Show();
    Picture picture = NewPicture({shown.width, shown.height, shown.channel_count}, parameters);
    decoder.ReadRows(0, shown.height, picture.row(0));
    return picture;
  }
  View wanted(parameters.scale);
  if (parameters.region != 0) {
    // Off the middle, so that the square does not line up with the file's chunks.
    wanted = View(1, decoder.image().width * 45 / 100, decoder.image().height * 45 / 100,
                  parameters.region, parameters.region);
  }
  const View& view = decoder.SetView(wanted);
  Picture picture = NewPicture(
      {view.width, view.height, decoder.image().channels, decoder.image().bits}, parameters);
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
  unsigned char* file = Lent(parameters);
  unsigned long size = file != nullptr ? parameters.output->size : 0;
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
  return Result(file, size, parameters);
}

Picture DecodeJpeg(const Buffer& file, const Parameters& parameters) {
  jpeg_error_mgr errors;
  jpeg_decompress_struct jpeg;
  jpeg.err = jpeg_std_error(&errors);
  jpeg_create_decompress(&jpeg);
  jpeg_mem_src(&jpeg, file.data(), file.size);
  jpeg_read_header(&jpeg, TRUE);
  jpeg_start_decompress(&jpeg);
  Picture picture = NewPicture({jpeg.output_width, jpeg.output_height, 3}, parameters);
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
  const int type = (shape.channels >= 3 ? PNG_COLOR_MASK_COLOR : 0) |
                   (shape.channels % 2 == 0 ? PNG_COLOR_MASK_ALPHA : 0);
  png_set_IHDR(png, info, shape.width, shape.height, shape.bits, type, PNG_INTERLACE_NONE,
               PNG_COMPRESSION_TYPE_DEFAULT, PNG_FILTER_TYPE_DEFAULT);
  png_write_info(png, info);
  png_set_swap(png);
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
                   png_get_channels(png, info), png_get_bit_depth(png, info)});
  png_set_swap(png);
  png_read_image(png, RowPointers(picture).data());
  png_destroy_read_struct(&png, &info, nullptr);
  return picture;
}

Buffer EncodeQoi(const Picture& picture, const Parameters& parameters) {
  qoi_output = Lent(parameters);
  const qoi_desc description{picture.shape.width, picture.shape.height,
                             static_cast<unsigned char>(picture.shape.channels), QOI_SRGB};
  int size = 0;
  void* file = qoi_encode(picture.row(0), &description, &size);
  return Result(file, size, parameters);
}

Picture DecodeQoi(const Buffer& file, const Parameters& parameters) {
  qoi_output = Lent(parameters);
  qoi_desc description{};
  void* pixels = qoi_decode(file.data(), static_cast<int>(file.size), &description, 0);
  const Shape shape{description.width, description.height, description.channels};
  return {shape, Result(pixels, shape.size_bytes(), parameters)};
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

// Lossless, at effort 1, which has an encoder of its own from libjxl 0.8 on.
Buffer EncodeJxl(const Picture& picture, const Parameters& /*parameters*/) {
  const Shape& shape = picture.shape;
  const JxlEncoderPtr encoder = JxlEncoderMake(nullptr);
  JxlBasicInfo info;
  JxlEncoderInitBasicInfo(&info);
  info.xsize = shape.width;
  info.ysize = shape.height;
  info.num_extra_channels = shape.channels - 3;
  info.alpha_bits = 8 * info.num_extra_channels;
  info.uses_original_profile = JXL_TRUE;
  JxlEncoderSetBasicInfo(encoder.get(), &info);
  JxlColorEncoding colour;
  JxlColorEncodingSetToSRGB(&colour, JXL_FALSE);
  JxlEncoderSetColorEncoding(encoder.get(), &colour);
  JxlEncoderFrameSettings* frame = JxlEncoderFrameSettingsCreate(encoder.get(), nullptr);
  JxlEncoderSetFrameLossless(frame, JXL_TRUE);
  JxlEncoderFrameSettingsSetOption(frame, JXL_ENC_FRAME_SETTING_EFFORT, 1);
  const JxlPixelFormat format{shape.channels, JXL_TYPE_UINT8, JXL_NATIVE_ENDIAN, 0};
  JxlEncoderAddImageFrame(frame, &format, picture.row(0), shape.size_bytes());
  JxlEncoderCloseInput(encoder.get());
  Buffer file(2 * shape.size_bytes() + 4096);
  uint8_t* next = file.data();
  size_t room = file.size;
  if (JxlEncoderProcessOutput(encoder.get(), &next, &room) != JXL_ENC_SUCCESS) {
    throw std::runtime_error("libjxl cannot encode this picture");
  }
  file.size -= room;
  return file;
}

Picture DecodeJxl(const Buffer& file, const Parameters& /*parameters*/) {
  const JxlDecoderPtr decoder = JxlDecoderMake(nullptr);
  const auto advance_to = [&](JxlDecoderStatus status) {
    if (JxlDecoderProcessInput(decoder.get()) != status) {
      throw std::runtime_error("libjxl cannot read its own file");
    }
  };
  JxlDecoderSubscribeEvents(decoder.get(), JXL_DEC_FULL_IMAGE);
  JxlDecoderSetInput(decoder.get(), file.data(), file.size);
  advance_to(JXL_DEC_NEED_IMAGE_OUT_BUFFER);
  JxlBasicInfo info;
  JxlDecoderGetBasicInfo(decoder.get(), &info);
  Picture picture({info.xsize, info.ysize, 3 + info.num_extra_channels});
  const JxlPixelFormat format{picture.shape.channels, JXL_TYPE_UINT8, JXL_NATIVE_ENDIAN, 0};
  JxlDecoderSetImageOutBuffer(decoder.get(), &format, picture.row(0), picture.pixels.size);
  advance_to(JXL_DEC_FULL_IMAGE);
  return picture;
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
      {"jxl", {EncodeJxl, DecodeJxl}},
      {"openjph", {EncodeOpenJph, DecodeOpenJph}}};
  const auto found = codecs.find(name);
  if (found == codecs.end()) {
    throw std::runtime_error("there is no codec named " + name);
  }
  return found->second;
}

Picture LoadPicture(const std::filesystem::path& path) {
  if (path.extension() != ".png") {
    return ReadPicture(path);
  }
  const Buffer file(std::filesystem::file_size(path));
  if (!std::ifstream(path, std::ios::binary)
           .read(reinterpret_cast<char*>(file.data()), file.size)) {
    throw std::runtime_error("cannot read " + path.string());
  }
  return DecodePng(file, {});
}

}  // namespace bellevue::bench
