#include "codec/helpers.h"

#include <cstring>
#include <sstream>

namespace bellevue::test {

Settings Classic(const std::string& flags) {
  Settings settings;
  settings.profile = BELLEVUE_PROFILE_CLASSIC;
  std::istringstream words(flags);
  for (std::string flag; words >> flag;) {
    for (const bellevue_option* option : Options()) {
      if (option->article_flag == flag.at(1)) {
        int value = 1;
        if (option->kind == BELLEVUE_OPTION_INTEGER) {
          words >> value;
        }
        settings.Set(option->name, value);
      }
    }
  }
  return settings;
}

Settings Modern(int quality) {
  Settings settings;
  settings.quality = quality;
  return settings;
}

Metadata FullMetadata() {
  return {.icc = {1, 0, 2},
          .exif = {'I', 'I', 42, 0},
          .xmp = {'<', 'x', '/', '>'},
          .color_space = "ACEScg",
          .texts = {{BELLEVUE_TEXT_AUTHOR, "Zoë"}, {"Empty", ""}, {BELLEVUE_TEXT_AUTHOR, "again"}},
          .orientation = 6};
}

Decoder::Read CountingReader(const Bytes& file, size_t& bytes_read) {
  return [&file, &bytes_read](uint64_t offset, void* data, size_t size) {
    ASSERT_LE(offset + size, file.size());
    std::memcpy(data, file.data() + offset, size);
    bytes_read += size;
  };
}

testing::AssertionResult Fails(bellevue_status status, const std::string& words,
                               const std::function<void()>& work) {
  try {
    work();
  } catch (const Error& error) {
    if (error.status() == status && std::string(error.what()).find(words) != std::string::npos) {
      return testing::AssertionSuccess();
    }
    return testing::AssertionFailure() << "status " << error.status() << ": " << error.what();
  }
  return testing::AssertionFailure() << "it succeeded";
}

testing::AssertionResult FailsToDecode(bellevue_status status, const std::string& words,
                                       const Bytes& file, const Context& context) {
  return Fails(status, words, [&] {
    // One row is enough to meet a fault, and a hostile header may claim gigabytes of them.
    Decoder decoder(file.data(), file.size(), context);
    Bytes row(decoder.image().row_bytes());
    decoder.ReadRows(0, 1, row.data());
  });
}

}  // namespace bellevue::test
