// Takes any bytes as typed attributes. They go to an OpenEXR header, and come back from one as
// metadata that the library accepts.
#include <bellevue/attributes.hpp>

#include <cstddef>
#include <cstdint>
#include <vector>

#include "formats/attribute_values.h"
#include "formats/exr/attributes.h"

namespace bellevue::tools {
namespace {

void Convert(const Metadata& metadata) {
  std::vector<Attribute> attributes;
  try {
    attributes = ReadAttributes(metadata);
  } catch (const Error&) {
    return;
  }
  for (const Attribute& attribute : attributes) {
    TypeText(attribute);
    ValueTexts(attribute);
  }
  // An opaque attribute stands for any type with any value.
  const Frame frame = ColorFrame(1, 1, 1, BELLEVUE_UINT8);
  const ExrHeader header = ExrHeaderOf(frame, metadata);
  ExrHeaderOf(frame, MetadataOfExr(header.layout, header.attributes));
}

}  // namespace
}  // namespace bellevue::tools

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  bellevue::Metadata metadata;
  metadata.attachments.push_back({BELLEVUE_ATTACHMENT_ATTRIBUTES, {data, data + size}});
  bellevue::tools::Convert(metadata);
  return 0;
}
