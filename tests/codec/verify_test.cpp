// Verifying checks every byte, also those that no full decode reads.
#include <gtest/gtest.h>

#include <vector>

#include "codec/helpers.h"
#include "support/frames.h"

namespace bellevue::test {
namespace {

bool IsSound(const Bytes& file) {
  try {
    Context context;
    context.threads = 1;
    OpenFrame(file, context).Verify();
    return true;
  } catch (const Error&) {
    return false;
  }
}

void ExpectEveryByteChecked(Bytes file) {
  ASSERT_TRUE(IsSound(file));
  for (size_t at = 0; at < file.size(); ++at) {
    file[at] ^= 1 << at % 8;
    ASSERT_FALSE(IsSound(file)) << "byte " << at << " of " << file.size();
    file[at] ^= 1 << at % 8;
  }
}

TEST(Verify, ChecksEveryByteOfEachKindOfFile) {
  const Raster photo = MakeRaster(Image(19, 13, 4), Content::kPhoto);
  Settings first_version;
  first_version.format_version = 1;
  Settings bounded;
  bounded.max_error = 2;
  for (const Settings& settings :
       {Modern(), Modern(60), first_version, bounded, Classic("-a -Z"), Classic("-z 0")}) {
    ExpectEveryByteChecked(Encode(photo, settings, FullMetadata()));
  }
  const Frame frame{
      17, 9, {{"R"}, {"G"}, {"B"}, {"A"}, {"Z", BELLEVUE_FLOAT}, {"id", BELLEVUE_UINT32}}};
  for (const int quality : {100, 70}) {
    ExpectEveryByteChecked(Encode(MakeFrameRaster(frame, Fill::kSpecials), Modern(quality)));
  }
}

TEST(Verify, ChecksEveryByteOfLosslessTilesAmongLossyOnes) {
  ExpectEveryByteChecked(Encode(MakeRaster(Image(4096, 12, 1), Content::kMixed), Modern(50)));
}

// Its few bytes are mostly the index.
TEST(Verify, ChecksEveryByteOfALargeImagesPreview) {
  Raster raster(Image(2000, 2000, 1));
  raster.SetSample(5, 5, 0, 255);
  Bytes file = Encode(raster);
  ExpectEveryByteChecked(file);

  // The payload ends with the preview.
  const size_t directory_size = file[file.size() - 10] + 256 * file[file.size() - 9];
  file[file.size() - 11 - directory_size] ^= 1;
  EXPECT_TRUE(Decode(file).pixels == raster.pixels);
  EXPECT_TRUE(Fails(BELLEVUE_ERROR_DAMAGED, "preview", [&] { OpenFrame(file).Verify(); }));
}

}  // namespace
}  // namespace bellevue::test
