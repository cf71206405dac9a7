// Named bytes beside the pixels.
#include <gtest/gtest.h>

#include "codec/forgery.h"
#include "codec/helpers.h"

namespace bellevue::test {
namespace {

constexpr uint8_t kAttachmentBlock = 8;

Raster Carrier() { return MakeRaster(Image(9, 7, 3), Content::kPhoto); }

TEST(Attachments, ComeBackInOrderAndAreCompressed) {
  Metadata metadata;
  metadata.attachments = {{"runs", Bytes(100000, 7)},
                          {"noise", MakeRaster(Image(30, 10, 1), Content::kNoise).pixels},
                          {"empty", {}}};
  const Bytes file = Encode(Carrier(), {}, metadata);
  EXPECT_LT(file.size(), Encode(Carrier()).size() + 400);
  const Metadata read = Decoder(file.data(), file.size()).metadata();
  ASSERT_EQ(read.attachments.size(), 3U);
  for (size_t i = 0; i < read.attachments.size(); ++i) {
    EXPECT_EQ(read.attachments[i].name, metadata.attachments[i].name);
    EXPECT_TRUE(read.attachments[i].bytes == metadata.attachments[i].bytes);
  }
  EXPECT_EQ(read.FindAttachment("other"), nullptr);
}

TEST(Attachments, OneThatIsRefusedLeavesTheEncoderWorking) {
  Context context;
  context.limits.max_metadata_bytes = 100;
  Bytes file;
  const auto append = [&](const void* data, size_t size) {
    file.insert(file.end(), static_cast<const uint8_t*>(data),
                static_cast<const uint8_t*>(data) + size);
  };
  const Raster raster = Carrier();
  Encoder encoder(raster.image, append, {}, {}, context);
  encoder.WriteRows(raster.pixels.data(), raster.image.height);
  const Bytes zeros(200);
  EXPECT_TRUE(Fails(BELLEVUE_ERROR_LIMIT, "100", [&] { encoder.Attach("a", zeros.data(), 200); }));
  EXPECT_TRUE(Fails(BELLEVUE_ERROR_ARGUMENT, "name", [&] { encoder.Attach("", zeros.data(), 1); }));
  encoder.Attach("late", zeros.data(), 50);
  encoder.Finish();
  EXPECT_EQ(*Decoder(file.data(), file.size(), context).metadata().FindAttachment("late"),
            Bytes(50));
}

TEST(Attachments, ForgedOnesAreRefused) {
  const auto with = [](const Bytes& content) {
    Forgery forgery(Encode(Carrier()));
    forgery.AddBlock(kAttachmentBlock, content);
    return forgery.Seal();
  };
  EXPECT_TRUE(FailsToDecode(BELLEVUE_ERROR_DAMAGED, "no name", with({0, 0})));
  EXPECT_TRUE(FailsToDecode(BELLEVUE_ERROR_DAMAGED, "longer", with({'a', 0, 1, 5, 5})));
  EXPECT_TRUE(
      FailsToDecode(BELLEVUE_ERROR_LIMIT, "metadata", with({'a', 0, 255, 255, 255, 255, 1})));
  const Bytes file = with({'a', 0, 99, 1, 2, 3, 4, 5});
  const Decoder decoder(file.data(), file.size());
  EXPECT_TRUE(Fails(BELLEVUE_ERROR_DAMAGED, "unpacked", [&] { (void)decoder.metadata(); }));
}

}  // namespace
}  // namespace bellevue::test
