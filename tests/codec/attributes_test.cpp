#include <gtest/gtest.h>
#include <bellevue/attributes.hpp>

#include <array>
#include <cstdint>
#include <string>
#include <vector>

namespace bellevue::test {
namespace {

using Bytes = std::vector<uint8_t>;

// The example of docs/attributes.md.
Bytes FrameRate() {
  return {'f', 'p', 's', 0, 0, 7, 2, 7, 0, 0, 0, 0, 8, 0xC0, 0x5D, 0, 0, 0xE9, 3, 0, 0};
}

bellevue_status StatusOfReading(const Bytes& bytes) {
  Metadata metadata;
  metadata.attachments.push_back({BELLEVUE_ATTACHMENT_ATTRIBUTES, bytes});
  try {
    ReadAttributes(metadata);
    return BELLEVUE_OK;
  } catch (const Error& error) {
    return error.status();
  }
}

TEST(Attributes, HaveTheDocumentedBytes) {
  Attribute rate{"fps", BELLEVUE_BASE_INT32, 2, BELLEVUE_SEMANTICS_RATIONAL};
  rate.SetNumbers(std::array<int32_t, 2>{24000, 1001}.data());
  Metadata metadata;
  SetAttributes(metadata, {BitDepthAttribute(10)});
  SetAttributes(metadata, {rate});
  ASSERT_EQ(metadata.attachments.size(), 1U);
  EXPECT_EQ(metadata.attachments[0].bytes, FrameRate());
  SetAttributes(metadata, {});
  EXPECT_TRUE(metadata.attachments.empty());
}

TEST(Attributes, OfEveryBaseComeBackFromAFile) {
  Attribute views{"views", BELLEVUE_BASE_STRING, 1, 0, 3};
  for (const char* view : {"left", "", "right"}) {
    views.AddString(view);
  }
  std::vector<Attribute> written = {
      views, BitDepthAttribute(12), {"envmap", BELLEVUE_BASE_OPAQUE, 1, 0, 0, {1}, "envmap"}};
  std::array<uint8_t, size_t{8} * 18> numbers{};
  numbers.fill(0xFE);
  for (uint32_t base = BELLEVUE_BASE_UINT8; base <= BELLEVUE_BASE_DOUBLE; ++base) {
    written.push_back({"matrices" + std::to_string(base), base, 9, 0, 2});
    written.back().SetNumbers(numbers.data());
  }
  Metadata metadata;
  SetAttributes(metadata, written);
  const Bytes file = Encode(Image(1, 1, 1), numbers.data(), {}, metadata);
  const std::vector<Attribute> read = ReadAttributes(Decoder(file.data(), file.size()).metadata());
  ASSERT_EQ(read.size(), written.size());
  for (size_t i = 0; i < read.size(); ++i) {
    EXPECT_EQ(read[i].name, written[i].name);
    EXPECT_EQ(read[i].type_name, written[i].type_name);
    EXPECT_EQ(read[i].base, written[i].base);
    EXPECT_EQ(read[i].count(), written[i].count());
    EXPECT_EQ(read[i].value, written[i].value);
  }
  EXPECT_EQ(read[0].Strings(), (std::vector<std::string>{"left", "", "right"}));
  EXPECT_EQ(BitDepthOf(read), 12);
}

TEST(Attributes, ThatAreCutOrInconsistentAreDamaged) {
  const Bytes whole = FrameRate();
  for (size_t size = 1; size < whole.size(); ++size) {
    EXPECT_EQ(StatusOfReading({whole.data(), whole.data() + size}), BELLEVUE_ERROR_DAMAGED);
  }
  // The name, the base, the aggregate and the array's length.
  for (const auto& [at, value] : std::vector<std::pair<size_t, uint8_t>>{
           {0, 0}, {5, 1}, {5, 13}, {5, 14}, {6, 0}, {6, 5}, {11, 0x80}}) {
    Bytes changed = whole;
    changed[at] = value;
    EXPECT_EQ(StatusOfReading(changed), BELLEVUE_ERROR_DAMAGED) << at;
  }
}

TEST(Attributes, AreLimitedInNumber) {
  Metadata metadata;
  SetAttributes(metadata, std::vector<Attribute>(BELLEVUE_MAX_ATTRIBUTES, BitDepthAttribute(1)));
  Bytes bytes = metadata.attachments[0].bytes;
  EXPECT_EQ(StatusOfReading(bytes), BELLEVUE_OK);
  for (const uint8_t byte : FrameRate()) {
    bytes.push_back(byte);
  }
  EXPECT_EQ(StatusOfReading(bytes), BELLEVUE_ERROR_DAMAGED);
}

TEST(Attributes, ThatDoNotFitTheirTypeAreNotWritten) {
  Metadata metadata;
  EXPECT_THROW(SetAttributes(metadata, {{"short", BELLEVUE_BASE_FLOAT, 1, 0, 0, {1, 2}}}), Error);
  EXPECT_THROW(SetAttributes(metadata, {{"empty", BELLEVUE_BASE_STRING}}), Error);
  EXPECT_THROW(SetAttributes(metadata, {{""}}), Error);
}

}  // namespace
}  // namespace bellevue::test
