#include "stored.h"

#include <OpenImageIO/filesystem.h>
#include <OpenImageIO/sysutil.h>

#include <string>

namespace bellevue::oiio {
namespace {

using OIIO::TypeDesc;

bool InConverter() {
  static const std::string kProgram =
      OIIO::Filesystem::filename(OIIO::Sysutil::this_program_path());
  return kProgram == "oiiotool" || kProgram == "iconvert" || kProgram == "maketx";
}

}  // namespace

Bytes GetBytes(const OIIO::ImageSpec& spec, const char* name) {
  const OIIO::ParamValue* attribute = spec.find_attribute(name);
  if (attribute == nullptr || attribute->type().basetype != TypeDesc::UINT8) {
    return {};
  }
  const auto* data = static_cast<const uint8_t*>(attribute->data());
  return {data, data + attribute->datasize()};
}

void SetBytes(OIIO::ImageSpec& spec, const char* name, const Bytes& bytes) {
  if (!bytes.empty()) {
    spec.attribute(name, TypeDesc(TypeDesc::UINT8, static_cast<int>(bytes.size())), bytes.data());
  }
}

// OpenImageIO 2's PNG writer copies every string, whatever its prefix, but no array. These programs
// print and substitute an array of one as they do a single value. C++ and Python tell the two
// apart, so other applications must go on getting strings.
void HideStoredFromOtherWriters(OIIO::ImageSpec& spec) {
  if (!InConverter()) {
    return;
  }
  for (OIIO::ParamValue& attribute : spec.extra_attribs) {
    if (attribute.type() == OIIO::TypeString &&
        attribute.name().string().starts_with("bellevue:stored:")) {
      const char* text = attribute.get_ustring().c_str();
      attribute = OIIO::ParamValue(attribute.name(), TypeDesc(TypeDesc::STRING, 1), 1,
                                   static_cast<const void*>(&text));
    }
  }
}

}  // namespace bellevue::oiio
