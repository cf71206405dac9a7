#include "typed_attributes.h"

#include <algorithm>
#include <string>

#include "stored.h"

namespace bellevue::oiio {
namespace {

using OIIO::TypeDesc;

constexpr const char* kStoredOpaque = "bellevue:stored:opaque_attributes";

TypeDesc TypeOf(const Attribute& attribute) {
  TypeDesc type(static_cast<TypeDesc::BASETYPE>(attribute.base),
                static_cast<TypeDesc::AGGREGATE>(attribute.aggregate), TypeDesc::NOSEMANTICS,
                static_cast<int>(attribute.array_length));
  // OpenImageIO trusts these to have their usual number of values.
  const bool fits = attribute.semantics == BELLEVUE_SEMANTICS_RATIONAL    ? attribute.aggregate == 2
                    : attribute.semantics == BELLEVUE_SEMANTICS_TIME_CODE ? attribute.count() == 2
                    : attribute.semantics == BELLEVUE_SEMANTICS_KEY_CODE
                        ? attribute.count() == 7
                        : attribute.semantics <= BELLEVUE_SEMANTICS_BOX;
  if (fits) {
    type.vecsemantics = static_cast<unsigned char>(attribute.semantics);
  }
  return type;
}

void Apply(const Attribute& attribute, OIIO::ImageSpec& spec) {
  if (attribute.base != BELLEVUE_BASE_STRING) {
    spec.attribute(attribute.name, TypeOf(attribute), attribute.NativeBytes().data());
    return;
  }
  std::vector<const char*> strings;
  for (const std::string& text : attribute.Strings()) {
    strings.push_back(OIIO::ustring(text).c_str());
  }
  spec.attribute(attribute.name, TypeOf(attribute), static_cast<const void*>(strings.data()));
}

}  // namespace

std::optional<Attribute> ToAttribute(const OIIO::ParamValue& value) {
  const TypeDesc type = value.type();
  if (type.basetype < TypeDesc::UINT8 || type.basetype > TypeDesc::STRING || type.arraylen < 0 ||
      value.nvalues() < 1 || value.name().empty()) {
    return std::nullopt;
  }
  const size_t length = value.nvalues() > 1 ? type.numelements() * value.nvalues() : type.arraylen;
  Attribute attribute{value.name().string(), type.basetype, type.aggregate, type.vecsemantics,
                      static_cast<uint32_t>(length)};
  if (type.basetype != TypeDesc::STRING) {
    attribute.SetNumbers(value.data());
    return attribute;
  }
  const auto* strings = static_cast<const char* const*>(value.data());
  for (size_t i = 0; i < attribute.count(); ++i) {
    attribute.AddString(strings[i] != nullptr ? strings[i] : "");
  }
  return attribute;
}

void ApplyAttributes(const std::vector<Attribute>& attributes, OIIO::ImageSpec& spec) {
  std::vector<Attribute> opaque;
  // Backwards, since the first of two with one name counts.
  for (size_t i = attributes.size(); i-- > 0;) {
    if (attributes[i].base != BELLEVUE_BASE_OPAQUE) {
      Apply(attributes[i], spec);
    } else {
      opaque.push_back(attributes[i]);
    }
  }
  std::ranges::reverse(opaque);
  Metadata holder;
  SetAttributes(holder, opaque);
  for (const Attachment& attachment : holder.attachments) {
    SetBytes(spec, kStoredOpaque, attachment.bytes);
  }
}

std::vector<Attribute> OpaqueAttributes(const OIIO::ImageSpec& spec) {
  Metadata holder;
  holder.attachments.push_back({BELLEVUE_ATTACHMENT_ATTRIBUTES, GetBytes(spec, kStoredOpaque)});
  return ReadAttributes(holder);
}

}  // namespace bellevue::oiio
