// Any bytes are typed attributes or damaged, and those that are read can be written again.
#include <bellevue/attributes.hpp>

#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <vector>

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  bellevue::Metadata metadata;
  metadata.attachments.push_back({BELLEVUE_ATTACHMENT_ATTRIBUTES, {data, data + size}});
  std::vector<bellevue::Attribute> attributes;
  try {
    attributes = bellevue::ReadAttributes(metadata);
  } catch (const bellevue::Error& error) {
    if (error.status() != BELLEVUE_ERROR_DAMAGED) {
      throw;
    }
  }
  for (const bellevue::Attribute& attribute : attributes) {
    const size_t count = attribute.base == BELLEVUE_BASE_STRING
                             ? attribute.Strings().size()
                             : attribute.NativeBytes().size() / bellevue::BaseBytes(attribute.base);
    if (attribute.base != BELLEVUE_BASE_OPAQUE && count != attribute.count()) {
      std::abort();
    }
  }
  bellevue::SetAttributes(metadata, attributes);
  if (bellevue::ReadAttributes(metadata).size() != attributes.size()) {
    std::abort();
  }
  return 0;
}
