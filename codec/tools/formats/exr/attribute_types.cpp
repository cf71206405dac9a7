#include "formats/exr/attribute_types.h"

#include <algorithm>
#include <array>
#include <string_view>

#include "formats/attribute_values.h"
#include "io/endian.h"
#include "io/text.h"

namespace bellevue::tools {
namespace {

struct FixedType {
  std::string_view name;
  uint32_t base;
  uint32_t aggregate = 1;
  uint32_t semantics = BELLEVUE_SEMANTICS_NONE;
  uint32_t array_length = 0;
};

constexpr uint32_t kInt = BELLEVUE_BASE_INT32;
constexpr uint32_t kFloat = BELLEVUE_BASE_FLOAT;
constexpr uint32_t kDouble = BELLEVUE_BASE_DOUBLE;
constexpr std::array<FixedType, 19> kFixedTypes = {
    {{"int", kInt},
     {"float", kFloat},
     {"double", kDouble},
     {"v2i", kInt, 2},
     {"v2f", kFloat, 2},
     {"v2d", kDouble, 2},
     {"v3i", kInt, 3, BELLEVUE_SEMANTICS_VECTOR},
     {"v3f", kFloat, 3, BELLEVUE_SEMANTICS_VECTOR},
     {"v3d", kDouble, 3, BELLEVUE_SEMANTICS_VECTOR},
     {"m33f", kFloat, 9},
     {"m33d", kDouble, 9},
     {"m44f", kFloat, 16},
     {"m44d", kDouble, 16},
     {"box2i", kInt, 2, BELLEVUE_SEMANTICS_BOX, 2},
     {"box2f", kFloat, 2, BELLEVUE_SEMANTICS_BOX, 2},
     {"rational", kInt, 2, BELLEVUE_SEMANTICS_RATIONAL},
     {"timecode", BELLEVUE_BASE_UINT32, 1, BELLEVUE_SEMANTICS_TIME_CODE, 2},
     {"keycode", kInt, 1, BELLEVUE_SEMANTICS_KEY_CODE, 7},
     {"chromaticities", kFloat, 1, BELLEVUE_SEMANTICS_NONE, 8}}};

// Each follows its length. Empty if they are malformed, or one holds a NUL.
std::vector<std::string> StringsOfVector(Bytes rest) {
  std::vector<std::string> strings;
  while (rest.size() >= 4 && LoadLittle32(rest.data()) <= rest.size() - 4) {
    strings.emplace_back(AsText(rest.subspan(4, LoadLittle32(rest.data()))));
    if (strings.back().find('\0') != std::string::npos || strings.size() > BELLEVUE_MAX_STRINGS) {
      return {};
    }
    rest = rest.subspan(4 + strings.back().size());
  }
  return rest.empty() ? strings : std::vector<std::string>();
}

ExrAttribute RawStrings(const Attribute& attribute) {
  const bool vector = attribute.count() > 1 || attribute.array_length > 0;
  ExrAttribute raw{attribute.name, vector ? "stringvector" : "string", {}};
  for (const std::string& text : attribute.Strings()) {
    if (vector) {
      raw.value.resize(raw.value.size() + 4);
      StoreLittle32(&raw.value[raw.value.size() - 4], static_cast<uint32_t>(text.size()));
    }
    raw.value.insert(raw.value.end(), text.begin(), text.end());
  }
  return raw;
}

// As int32 or float, if that changes no value.
Attribute Widened(Attribute attribute) {
  const std::vector<double> numbers = NumbersOf(attribute);
  if (attribute.base == BELLEVUE_BASE_HALF) {
    attribute.base = kFloat;
    attribute.SetNumbers(std::vector<float>(numbers.begin(), numbers.end()).data());
  } else if (attribute.base < BELLEVUE_BASE_HALF &&
             attribute.semantics != BELLEVUE_SEMANTICS_TIME_CODE &&
             std::ranges::all_of(numbers,
                                 [](double n) { return n >= INT32_MIN && n <= INT32_MAX; })) {
    attribute.base = kInt;
    attribute.SetNumbers(std::vector<int32_t>(numbers.begin(), numbers.end()).data());
  }
  return attribute;
}

// Empty if there is none.
std::string_view TypeOfNumbers(const Attribute& attribute) {
  const bool float_array = attribute.base == kFloat && attribute.aggregate == 1;
  if (float_array && attribute.array_length > 0) {
    const bool primaries = attribute.array_length == 8 && attribute.type_name != "floatvector" &&
                           (attribute.name == "chromaticities" || !attribute.type_name.empty());
    return primaries ? "chromaticities" : "floatvector";
  }
  std::string_view nearest = attribute.base == kFloat ? "floatvector" : "";
  // Backwards, so that the plainest of those with as many numbers is the nearest.
  for (auto type = kFixedTypes.rbegin() + 1; type != kFixedTypes.rend(); ++type) {
    if (type->base != attribute.base ||
        size_t{type->aggregate} * std::max(type->array_length, 1U) != attribute.count()) {
      continue;
    }
    if (type->semantics == attribute.semantics) {
      return type->name;
    }
    const bool coded = type->aggregate == 1 && type->array_length > 0;
    nearest = coded ? nearest : type->name;
  }
  return nearest;
}

}  // namespace

Attribute TypedAttribute(const ExrAttribute& raw) {
  Attribute typed{raw.name, BELLEVUE_BASE_STRING};
  const auto fixed = std::ranges::find(kFixedTypes, raw.type, &FixedType::name);
  if (fixed != kFixedTypes.end()) {
    typed = {raw.name,         fixed->base,         fixed->aggregate,
             fixed->semantics, fixed->array_length, raw.value};
  } else if (raw.type == "floatvector") {
    typed = {raw.name, kFloat, 1, 0, static_cast<uint32_t>(raw.value.size() / 4), raw.value};
  } else if (raw.type == "string" && std::ranges::count(raw.value, 0) == 0) {
    typed.AddString(std::string(AsText(raw.value)));
  } else if (raw.type == "stringvector") {
    for (const std::string& text : StringsOfVector(raw.value)) {
      typed.AddString(text);
      ++typed.array_length;
    }
  }
  const bool whole = typed.base == BELLEVUE_BASE_STRING
                         ? !typed.value.empty()
                         : typed.value.size() == typed.count() * BaseBytes(typed.base);
  // OpenEXR's denominator is unsigned.
  if (!whole || (raw.type == "rational" && typed.Numbers<int32_t>()[1] < 0)) {
    return {raw.name, BELLEVUE_BASE_OPAQUE, 1, 0, 0, raw.value, raw.type};
  }
  if (typed.base == kFloat && TypeOfNumbers(typed) != raw.type) {
    typed.type_name = raw.type;
  }
  return typed;
}

std::optional<ExrAttribute> RawAttribute(const Attribute& attribute) {
  if (attribute.base == BELLEVUE_BASE_STRING) {
    return RawStrings(attribute);
  }
  const bool opaque = attribute.base == BELLEVUE_BASE_OPAQUE;
  const Attribute wide = opaque ? attribute : Widened(attribute);
  const std::string type = opaque ? attribute.type_name : std::string(TypeOfNumbers(wide));
  if (type.empty()) {
    return std::nullopt;
  }
  return ExrAttribute{attribute.name, type, wide.value};
}

}  // namespace bellevue::tools
