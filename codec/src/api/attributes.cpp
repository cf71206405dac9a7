// The bytes of typed attributes, as docs/attributes.md gives them.
#include <bellevue/attributes.h>

#include <algorithm>
#include <array>
#include <cstdint>
#include <cstring>
#include <string>

#include "api/boundary.h"
#include "common/bytes.h"
#include "common/failure.h"

namespace bellevue::core::api {
namespace {

// By base. 0 where a base is no number.
constexpr std::array<uint8_t, BELLEVUE_BASE_STRING + 1> kNumberBytes = {0, 0, 1, 1, 2, 2, 4,
                                                                        4, 8, 8, 2, 4, 8, 0};
constexpr std::array<uint32_t, 6> kAggregates = {1, 2, 3, 4, 9, 16};

bool HasKnownType(const bellevue_attribute& attribute) {
  return attribute.base < kNumberBytes.size() && attribute.base != 1 &&
         std::ranges::count(kAggregates, attribute.aggregate) == 1 &&
         attribute.semantics <= UINT8_MAX;
}

bool ValueFitsType(const bellevue_attribute& attribute) {
  const ByteSpan value(attribute.value.data, attribute.value.size);
  const uint64_t count = uint64_t{attribute.aggregate} * std::max(attribute.array_length, 1U);
  if (attribute.base == BELLEVUE_BASE_OPAQUE) {
    return attribute.aggregate == 1 && attribute.array_length == 0;
  }
  if (attribute.base == BELLEVUE_BASE_STRING) {
    return count <= BELLEVUE_MAX_STRINGS &&
           static_cast<uint64_t>(std::ranges::count(value, 0)) == count && value.back() == 0;
  }
  return value.size() == count * kNumberBytes[attribute.base];
}

// Null if nothing is.
const char* WhatIsWrong(const bellevue_attribute& attribute) {
  if (attribute.name[0] == '\0') {
    return "an attribute has no name";
  }
  if (!HasKnownType(attribute)) {
    return "an attribute has an unknown type";
  }
  return ValueFitsType(attribute) ? nullptr : "an attribute's value does not fit its type";
}

void AppendText(Bytes& out, const char* text) {
  out.insert(out.end(), text, text + std::strlen(text) + 1);
}

const char* ReadText(ByteReader& reader) {
  const ByteSpan rest = reader.rest();
  const auto length = static_cast<uint64_t>(std::ranges::find(rest, 0) - rest.begin());
  return reinterpret_cast<const char*>(reader.Take(length + 1).data());
}

Bytes Serialize(const bellevue_attribute& attribute) {
  NotNull(attribute.name, "an attribute's name");
  if (attribute.value.size > 0) {
    NotNull(attribute.value.data, "an attribute's value");
  }
  if (const char* wrong = WhatIsWrong(attribute)) {
    FailArgument(std::string(wrong) + ": \"" + attribute.name + '"');
  }
  Bytes out;
  AppendText(out, attribute.name);
  AppendText(out, attribute.type_name != nullptr ? attribute.type_name : "");
  AppendInteger(out, attribute.base, 1);
  AppendInteger(out, attribute.aggregate, 1);
  AppendInteger(out, attribute.semantics, 1);
  AppendInteger(out, attribute.array_length, 4);
  AppendVarint(out, attribute.value.size);
  Append(out, {attribute.value.data, attribute.value.size});
  return out;
}

bellevue_attribute Parse(bellevue_bytes& rest) {
  if (rest.size > 0) {
    NotNull(rest.data, "the attributes' data");
  }
  ByteReader reader({rest.data, rest.size}, "an attribute");
  bellevue_attribute attribute{};
  attribute.name = ReadText(reader);
  attribute.type_name = ReadText(reader);
  attribute.base = reader.Byte();
  attribute.aggregate = reader.Byte();
  attribute.semantics = reader.Byte();
  attribute.array_length = static_cast<uint32_t>(reader.Integer(4));
  const ByteSpan value = reader.Take(reader.Varint());
  attribute.value = {value.data(), value.size()};
  if (const char* wrong = WhatIsWrong(attribute)) {
    FailDamaged(wrong);
  }
  rest = {reader.rest().data(), reader.rest().size()};
  return attribute;
}

}  // namespace
}  // namespace bellevue::core::api

namespace core = bellevue::core;
namespace api = bellevue::core::api;

bellevue_status bellevue_attribute_write(const bellevue_attribute* attribute,
                                         bellevue_write_fn write, void* user,
                                         bellevue_error* error) {
  return api::Guard(error, [&] {
    const core::Bytes bytes = api::Serialize(*api::NotNull(attribute, "attribute"));
    if (api::NotNull(write, "write")(user, bytes.data(), bytes.size()) != 0) {
      throw core::Failure(BELLEVUE_ERROR_IO, "an attribute could not be written");
    }
  });
}

bellevue_status bellevue_attribute_read(bellevue_bytes* rest, bellevue_attribute* attribute,
                                        bellevue_error* error) {
  return api::Guard(error, [&] {
    bellevue_attribute* read = api::NotNull(attribute, "attribute");
    *read = api::Parse(*api::NotNull(rest, "rest"));
  });
}
