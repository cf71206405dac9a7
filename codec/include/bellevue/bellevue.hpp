// Ownership and exceptions over the C API, for C++17 and later. bellevue.h is the manual.
#ifndef BELLEVUE_BELLEVUE_HPP_
#define BELLEVUE_BELLEVUE_HPP_

#include <bellevue/attributes.h>
#include <bellevue/bellevue.h>
#include <bellevue/show.h>

#include <array>
#include <cstddef>
#include <cstdint>
#include <exception>
#include <functional>
#include <memory>
#include <stdexcept>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace bellevue {

class Error : public std::runtime_error {
 public:
  Error(bellevue_status status, const std::string& message)
      : std::runtime_error(message), status_(status) {}
  [[nodiscard]] bellevue_status status() const noexcept { return status_; }

 private:
  bellevue_status status_;
};

namespace detail {

template <class Function, class... Arguments>
void Call(Function function, Arguments... arguments) {
  bellevue_error error{};
  if (function(arguments..., &error) != BELLEVUE_OK) {
    throw Error(error.status, error.message);
  }
}

// Carries an exception from a caller's function around the C library.
template <class... Parameters>
struct Callback {
  std::function<void(Parameters...)> function;
  std::exception_ptr thrown;

  static int Invoke(void* user, Parameters... parameters) noexcept {
    auto* self = static_cast<Callback*>(user);
    try {
      self->function(parameters...);
      return 0;
    } catch (...) {
      self->thrown = std::current_exception();
      return 1;
    }
  }

  template <class Function, class... Arguments>
  void Call(Function c_function, Arguments... arguments) {
    try {
      detail::Call(c_function, arguments...);
    } catch (const Error&) {
      if (thrown) {
        std::rethrow_exception(std::exchange(thrown, nullptr));
      }
      throw;
    }
  }
};

}  // namespace detail

struct Image : bellevue_image {
  Image() : Image(0, 0, 0) {}
  Image(uint32_t columns, uint32_t rows, uint32_t channel_count, uint32_t sample_bits = 8)
      : bellevue_image{sizeof(bellevue_image), columns, rows, channel_count, sample_bits, 0, 0} {}
  [[nodiscard]] size_t pixel_bytes() const { return size_t{channels} * (bits / 8); }
  [[nodiscard]] size_t row_bytes() const { return pixel_bytes() * width; }
  [[nodiscard]] size_t size_bytes() const { return row_bytes() * height; }
  [[nodiscard]] bool has_alpha() const { return channels == 2 || channels == 4; }
};

inline size_t SampleBytes(uint32_t type) {
  return type == BELLEVUE_UINT8 ? 1 : (type == BELLEVUE_UINT16 || type == BELLEVUE_HALF ? 2 : 4);
}

struct Channel {
  std::string name;
  uint32_t type = BELLEVUE_HALF;
  uint32_t role = BELLEVUE_ROLE_BY_NAME;
  bool lossy = false;
  bool exact = false;  // It outranks `lossy`.
};

struct Frame {
  uint32_t width = 0;
  uint32_t height = 0;
  std::vector<Channel> channels;
  bool premultiplied = false;

  // Of a channel in a pixel.
  [[nodiscard]] size_t offset(size_t channel) const {
    size_t bytes = 0;
    for (size_t c = 0; c < channel; ++c) {
      bytes += SampleBytes(channels[c].type);
    }
    return bytes;
  }
  [[nodiscard]] size_t pixel_bytes() const { return offset(channels.size()); }
  [[nodiscard]] size_t row_bytes() const { return pixel_bytes() * width; }
  [[nodiscard]] size_t size_bytes() const { return row_bytes() * height; }
};

// Grey, grey and alpha, RGB or RGBA, by the number of channels.
inline Frame ColorFrame(uint32_t width, uint32_t height, size_t channels, uint32_t type) {
  Frame frame{width, height, {}};
  constexpr std::array<std::string_view, 4> kLetters = {"Y", "YA", "RGB", "RGBA"};
  for (const char letter : kLetters.at(channels - 1)) {
    const uint32_t role = letter == 'A' ? BELLEVUE_ROLE_ALPHA : BELLEVUE_ROLE_COLOR;
    frame.channels.push_back({std::string(1, letter), type, role});
  }
  return frame;
}

struct Settings : bellevue_settings {
  Settings() : bellevue_settings{} { bellevue_settings_init(this, sizeof(bellevue_settings)); }
  [[nodiscard]] bool lossless() const {
    return profile == BELLEVUE_PROFILE_MODERN && quality == 100 && max_error == 0 &&
           discard_hidden == 0;
  }
  [[nodiscard]] int32_t Get(const char* name) const {
    int32_t value = 0;
    detail::Call(bellevue_settings_get, this, name, &value);
    return value;
  }
  void Set(const char* name, int32_t value) {
    detail::Call(bellevue_settings_set, this, name, value);
  }
  void Parse(const char* name, const char* text) {
    detail::Call(bellevue_settings_parse, this, name, text);
  }
};

inline std::vector<const bellevue_option*> Options() {
  std::vector<const bellevue_option*> options;
  while (const bellevue_option* option = bellevue_option_at(options.size())) {
    options.push_back(option);
  }
  return options;
}

struct Context : bellevue_context {
  Context() : bellevue_context{} { bellevue_context_init(this, sizeof(bellevue_context)); }
};

struct View : bellevue_view {
  explicit View(uint32_t reduction = 1, uint32_t left = 0, uint32_t top = 0, uint32_t columns = 0,
                uint32_t rows = 0)
      : bellevue_view{} {
    // Assigned, as clang-tidy 14 takes a base that is built from a list for uninitialized.
    static_cast<bellevue_view&>(*this) = {
        sizeof(bellevue_view), reduction, left, top, columns, rows, 0};
  }
};

struct Look : bellevue_look {
  Look() : bellevue_look{} { bellevue_look_init(this, sizeof(bellevue_look)); }
};

struct Picture : bellevue_picture {
  Picture() : bellevue_picture{} { struct_size = sizeof(bellevue_picture); }
  [[nodiscard]] size_t pixel_bytes() const { return channel_count * SampleBytes(type); }
  [[nodiscard]] size_t row_bytes() const { return pixel_bytes() * width; }
  [[nodiscard]] size_t size_bytes() const { return row_bytes() * height; }
};

struct Attachment {
  std::string name;
  std::vector<uint8_t> bytes;
};

struct Metadata {
  std::vector<uint8_t> icc;
  std::vector<uint8_t> exif;
  std::vector<uint8_t> xmp;
  std::string color_space;
  std::vector<std::pair<std::string, std::string>> texts;
  uint32_t orientation = 0;
  std::vector<Attachment> attachments{};

  // The first value under `key`, or null.
  [[nodiscard]] const std::string* FindText(const std::string& key) const {
    for (const auto& text : texts) {
      if (text.first == key) {
        return &text.second;
      }
    }
    return nullptr;
  }

  // The bytes of the first attachment called `name`, or null.
  [[nodiscard]] const std::vector<uint8_t>* FindAttachment(const std::string& name) const {
    for (const Attachment& attachment : attachments) {
      if (attachment.name == name) {
        return &attachment.bytes;
      }
    }
    return nullptr;
  }
};

namespace detail {

inline const char* WholeText(const std::string& text) {
  if (text.find('\0') != std::string::npos) {
    throw Error(BELLEVUE_ERROR_ARGUMENT, "metadata text holds a NUL character");
  }
  return text.c_str();
}

// They point into the frame.
inline std::vector<bellevue_channel> BorrowedChannels(const Frame& frame) {
  std::vector<bellevue_channel> channels;
  channels.reserve(frame.channels.size());
  for (const Channel& channel : frame.channels) {
    const uint32_t lossy = channel.exact   ? BELLEVUE_LOSSY_NEVER
                           : channel.lossy ? BELLEVUE_LOSSY_ALLOWED
                                           : BELLEVUE_LOSSY_BY_ROLE;
    channels.push_back({WholeText(channel.name), channel.type, channel.role, lossy, 0});
  }
  return channels;
}

class BorrowedFrame {
 public:
  explicit BorrowedFrame(const Frame& frame)
      : channels_(BorrowedChannels(frame)),
        borrowed_{sizeof(bellevue_frame),
                  frame.width,
                  frame.height,
                  channels_.data(),
                  static_cast<uint32_t>(channels_.size()),
                  frame.premultiplied ? 1U : 0U} {}
  BorrowedFrame(const BorrowedFrame&) = delete;
  BorrowedFrame& operator=(const BorrowedFrame&) = delete;

  [[nodiscard]] const bellevue_frame* get() const { return &borrowed_; }

 private:
  std::vector<bellevue_channel> channels_;
  bellevue_frame borrowed_;
};

inline bellevue_bytes BorrowedAttributes(const Metadata& metadata) {
  const std::vector<uint8_t>* bytes = metadata.FindAttachment(BELLEVUE_ATTACHMENT_ATTRIBUTES);
  return bytes != nullptr ? bellevue_bytes{bytes->data(), bytes->size()} : bellevue_bytes{};
}

// All but the attachments.
inline Metadata CopyOf(const bellevue_metadata& borrowed) {
  Metadata copy;
  copy.icc.assign(borrowed.icc.data, borrowed.icc.data + borrowed.icc.size);
  copy.exif.assign(borrowed.exif.data, borrowed.exif.data + borrowed.exif.size);
  copy.xmp.assign(borrowed.xmp.data, borrowed.xmp.data + borrowed.xmp.size);
  copy.color_space = borrowed.color_space != nullptr ? borrowed.color_space : "";
  for (size_t i = 0; i < borrowed.text_count; ++i) {
    copy.texts.emplace_back(borrowed.texts[i].key, borrowed.texts[i].value);
  }
  copy.orientation = borrowed.orientation;
  return copy;
}

// The C view of all but the attachments. It points into the Metadata.
class BorrowedMetadata {
 public:
  explicit BorrowedMetadata(const Metadata& metadata) {
    texts_.reserve(metadata.texts.size());
    for (const auto& [key, value] : metadata.texts) {
      texts_.push_back({WholeText(key), WholeText(value)});
    }
    borrowed_ = {sizeof(bellevue_metadata),
                 {metadata.icc.data(), metadata.icc.size()},
                 {metadata.exif.data(), metadata.exif.size()},
                 {metadata.xmp.data(), metadata.xmp.size()},
                 WholeText(metadata.color_space),
                 texts_.data(),
                 texts_.size(),
                 metadata.orientation,
                 0};
  }
  BorrowedMetadata(const BorrowedMetadata&) = delete;
  BorrowedMetadata& operator=(const BorrowedMetadata&) = delete;

  [[nodiscard]] const bellevue_metadata* get() const { return &borrowed_; }

 private:
  std::vector<bellevue_text> texts_;
  bellevue_metadata borrowed_{};
};

}  // namespace detail

inline void ResolveRoles(Frame& frame) {
  std::vector<bellevue_channel> channels = detail::BorrowedChannels(frame);
  detail::Call(bellevue_resolve_roles, channels.data(), static_cast<uint32_t>(channels.size()));
  for (size_t c = 0; c < channels.size(); ++c) {
    frame.channels[c].role = channels[c].role;
  }
}

struct Header {
  Image image;
  Settings settings;
  uint32_t format_version = 0;
};

inline bool Recognize(const void* head, size_t size) { return bellevue_recognize(head, size) != 0; }

inline Header Probe(const void* head, size_t size) {
  Header header;
  detail::Call(bellevue_probe, head, size, &header.image, &header.settings, &header.format_version);
  return header;
}

class Encoder {
 public:
  // Reports failure by throwing; the exception reaches the caller of WriteRows or Finish.
  using Write = std::function<void(const void* data, size_t size)>;

  Encoder(const Image& image, Write write, const Settings& settings = {},
          const Metadata& metadata = {}, const Context& context = {}) {
    Create(bellevue_encoder_create, image, std::move(write), settings, metadata, context);
  }

  // A named constructor, so that a braced Image stays unambiguous.
  static Encoder OfFrame(const Frame& frame, Write write, const Settings& settings = {},
                         const Metadata& metadata = {}, const Context& context = {}) {
    Encoder encoder;
    encoder.Create(bellevue_encoder_create_frame, *detail::BorrowedFrame(frame).get(),
                   std::move(write), settings, metadata, context);
    return encoder;
  }

  void Attach(const std::string& name, const void* data, size_t size) {
    detail::Call(bellevue_encoder_attach, handle_.get(), detail::WholeText(name), data, size);
  }

  void WriteRows(const void* pixels, uint32_t row_count, ptrdiff_t stride = 0) {
    sink_->Call(bellevue_encoder_write_rows, handle_.get(), pixels, stride, row_count);
  }
  void Finish() { sink_->Call(bellevue_encoder_finish, handle_.get()); }
  [[nodiscard]] uint32_t batch_rows() const { return bellevue_encoder_batch_rows(handle_.get()); }

 private:
  Encoder() = default;

  template <class Function, class Description>
  void Create(Function create, const Description& image, Write write, const Settings& settings,
              const Metadata& metadata, const Context& context) {
    sink_->function = std::move(write);
    const detail::BorrowedMetadata borrowed(metadata);
    bellevue_encoder* created = nullptr;
    detail::Call(create, &image, &settings, borrowed.get(), &context, &Sink::Invoke, sink_.get(),
                 &created);
    handle_.reset(created);
    for (const Attachment& attachment : metadata.attachments) {
      Attach(attachment.name, attachment.bytes.data(), attachment.bytes.size());
    }
  }

  using Sink = detail::Callback<const void*, size_t>;
  std::unique_ptr<Sink> sink_ = std::make_unique<Sink>();
  std::unique_ptr<bellevue_encoder, void (*)(bellevue_encoder*)> handle_{nullptr,
                                                                         bellevue_encoder_destroy};
};

class Decoder {
 public:
  // Reports failure by throwing; the exception reaches the caller of the decoder.
  using Read = std::function<void(uint64_t offset, void* data, size_t size)>;

  // The memory must outlive the decoder.
  Decoder(const void* file, size_t file_size, const Context& context = {}) {
    bellevue_decoder* opened = nullptr;
    detail::Call(bellevue_decoder_open_memory, file, file_size, &context, &opened);
    Adopt(opened);
  }
  Decoder(Read read, uint64_t file_size, const Context& context = {}) {
    source_->function = std::move(read);
    bellevue_decoder* opened = nullptr;
    source_->Call(bellevue_decoder_open, &Source::Invoke, source_.get(), file_size, &context,
                  &opened);
    Adopt(opened);
  }

  // Of a frame that is no Image, it has only the size, and no channels.
  [[nodiscard]] const Image& image() const { return image_; }
  [[nodiscard]] bool is_image() const { return image_.channels != 0; }
  [[nodiscard]] Frame frame() const { return FrameFrom(bellevue_decoder_frame); }
  [[nodiscard]] Frame named_frame() const { return FrameFrom(bellevue_decoder_named_frame); }
  [[nodiscard]] const Settings& settings() const { return settings_; }
  [[nodiscard]] const View& view() const { return view_; }
  [[nodiscard]] uint32_t batch_rows() const { return bellevue_decoder_batch_rows(handle_.get()); }

  [[nodiscard]] Metadata metadata() const {
    bellevue_metadata borrowed{};
    borrowed.struct_size = sizeof(borrowed);
    detail::Call(bellevue_decoder_describe, handle_.get(), nullptr, nullptr, &borrowed);
    Metadata copy = detail::CopyOf(borrowed);
    while (const char* name =
               bellevue_decoder_attachment_name(handle_.get(), copy.attachments.size())) {
      bellevue_bytes bytes{};
      detail::Call(bellevue_decoder_attachment, handle_.get(), copy.attachments.size(), &bytes);
      copy.attachments.push_back({name, {bytes.data, bytes.data + bytes.size}});
    }
    return copy;
  }

  // An empty list selects all channels as they are stored.
  void Select(const std::vector<bellevue_selected>& channels) {
    detail::Call(bellevue_decoder_select, handle_.get(), channels.data(),
                 static_cast<uint32_t>(channels.size()));
    EndShow();
    pixel_bytes_ = channels.empty() ? frame().pixel_bytes() : 0;
    for (const bellevue_selected& channel : channels) {
      pixel_bytes_ += SampleBytes(channel.type);
    }
  }
  void WeighByAlpha(bool weigh) {
    detail::Call(bellevue_decoder_weigh_by_alpha, handle_.get(), weigh ? 1 : 0);
    EndShow();
  }
  void Align(bool align) {
    detail::Call(bellevue_decoder_align, handle_.get(), align ? 1 : 0);
    SetView(View());
  }
  // Later reads give the picture.
  Picture Show(const Look& look = {}) {
    Picture picture;
    detail::Call(bellevue_decoder_show, handle_.get(), &look, &picture);
    view_ = View(picture.scale, look.x, look.y, picture.width, picture.height);
    pixel_bytes_ = picture.pixel_bytes();
    showing_ = true;
    return picture;
  }
  [[nodiscard]] uint32_t effects() const { return bellevue_decoder_effects(handle_.get()); }
  void Verify() { source_->Call(bellevue_decoder_verify, handle_.get()); }
  // Of what reads produce.
  [[nodiscard]] size_t pixel_bytes() const { return pixel_bytes_; }

  const View& SetView(View view) {
    detail::Call(bellevue_decoder_set_view, handle_.get(), &view);
    EndShow();
    view_ = view;
    return view_;
  }
  void ReadRows(uint32_t first_row, uint32_t row_count, void* pixels, ptrdiff_t stride = 0) {
    source_->Call(bellevue_decoder_read_rows, handle_.get(), first_row, row_count, pixels, stride);
  }
  // The whole view, tightly packed.
  std::vector<uint8_t> ReadView() {
    std::vector<uint8_t> pixels(pixel_bytes_ * view_.width * view_.height);
    ReadRows(0, view_.height, pixels.data());
    return pixels;
  }

 private:
  Frame FrameFrom(decltype(&bellevue_decoder_frame) describe) const {
    bellevue_frame borrowed{};
    borrowed.struct_size = sizeof(borrowed);
    detail::Call(describe, handle_.get(), &borrowed);
    Frame copy{borrowed.width, borrowed.height, {}, borrowed.premultiplied != 0};
    for (uint32_t c = 0; c < borrowed.channel_count; ++c) {
      const bellevue_channel& channel = borrowed.channels[c];
      copy.channels.push_back({channel.name, channel.type, channel.role});
    }
    return copy;
  }

  void EndShow() {
    if (std::exchange(showing_, false)) {
      view_ = View(1, 0, 0, image_.width, image_.height);
      pixel_bytes_ = frame().pixel_bytes();
    }
  }

  void Adopt(bellevue_decoder* opened) {
    handle_.reset(opened);
    detail::Call(bellevue_decoder_describe, opened, nullptr, &settings_, nullptr);
    if (bellevue_decoder_describe(opened, &image_, nullptr, nullptr, nullptr) == BELLEVUE_OK) {
      pixel_bytes_ = image_.pixel_bytes();
    } else {
      const Frame whole = frame();
      image_ = Image(whole.width, whole.height, 0);
      pixel_bytes_ = whole.pixel_bytes();
    }
    view_ = View(1, 0, 0, image_.width, image_.height);
  }

  using Source = detail::Callback<uint64_t, void*, size_t>;
  std::unique_ptr<Source> source_ = std::make_unique<Source>();
  std::unique_ptr<bellevue_decoder, void (*)(bellevue_decoder*)> handle_{nullptr,
                                                                         bellevue_decoder_destroy};
  Image image_;
  Settings settings_;
  View view_;
  size_t pixel_bytes_ = 0;
  bool showing_ = false;
};

// Encodes a whole, tightly packed image.
inline std::vector<uint8_t> Encode(const Image& image, const void* pixels,
                                   const Settings& settings = {}, const Metadata& metadata = {},
                                   const Context& context = {}) {
  std::vector<uint8_t> file;
  const auto append = [&file](const void* data, size_t size) {
    const auto* bytes = static_cast<const uint8_t*>(data);
    file.insert(file.end(), bytes, bytes + size);
  };
  Encoder encoder(image, append, settings, metadata, context);
  encoder.WriteRows(pixels, image.height);
  encoder.Finish();
  return file;
}

}  // namespace bellevue

#endif  // BELLEVUE_BELLEVUE_HPP_
