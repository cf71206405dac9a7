// Ownership and exceptions over attributes.h, which is the manual.
#ifndef BELLEVUE_ATTRIBUTES_HPP_
#define BELLEVUE_ATTRIBUTES_HPP_

#include <bellevue/attributes.h>
#include <bellevue/bellevue.hpp>

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <string>
#include <utility>
#include <vector>

namespace bellevue {

// 1 for a string or opaque bytes.
inline size_t BaseBytes(uint32_t base) {
  if (base >= BELLEVUE_BASE_UINT8 && base <= BELLEVUE_BASE_INT64) {
    return size_t{1} << (base / 2 - 1);
  }
  const bool real = base >= BELLEVUE_BASE_HALF && base <= BELLEVUE_BASE_DOUBLE;
  return real ? size_t{2} << (base - BELLEVUE_BASE_HALF) : 1;
}

struct Attribute {
  std::string name;
  uint32_t base = BELLEVUE_BASE_OPAQUE;
  uint32_t aggregate = 1;
  uint32_t semantics = BELLEVUE_SEMANTICS_NONE;
  uint32_t array_length = 0;
  std::vector<uint8_t> value{};  // As in the file.
  std::string type_name{};

  // Of numbers or strings.
  [[nodiscard]] size_t count() const { return size_t{aggregate} * std::max(array_length, 1U); }

  // Takes count() numbers of the base type, in this machine's byte order.
  void SetNumbers(const void* numbers) {
    const auto* bytes = static_cast<const uint8_t*>(numbers);
    value = Reordered({bytes, bytes + count() * BaseBytes(base)});
  }
  // The value in this machine's byte order.
  [[nodiscard]] std::vector<uint8_t> NativeBytes() const { return Reordered(value); }
  // `Number` must be the base type.
  template <class Number>
  [[nodiscard]] std::vector<Number> Numbers() const {
    std::vector<Number> numbers(value.size() / sizeof(Number));
    if (!numbers.empty()) {
      std::memcpy(numbers.data(), NativeBytes().data(), numbers.size() * sizeof(Number));
    }
    return numbers;
  }

  void AddString(const std::string& text) {
    const char* whole = detail::WholeText(text);
    value.insert(value.end(), whole, whole + text.size() + 1);
  }
  [[nodiscard]] std::vector<std::string> Strings() const {
    std::vector<std::string> strings;
    for (auto start = value.begin(); start != value.end();) {
      const auto end = std::find(start, value.end(), 0);
      strings.emplace_back(start, end);
      start = end == value.end() ? end : end + 1;
    }
    return strings;
  }

 private:
  [[nodiscard]] std::vector<uint8_t> Reordered(std::vector<uint8_t> bytes) const {
    const uint16_t one = 1;
    const bool big_endian = *reinterpret_cast<const uint8_t*>(&one) == 0;
    const size_t step = BaseBytes(base);
    for (size_t at = 0; big_endian && at + step <= bytes.size(); at += step) {
      std::reverse(bytes.data() + at, bytes.data() + at + step);
    }
    return bytes;
  }
};

// Empty if the metadata has none. Throws if they are damaged.
inline std::vector<Attribute> ReadAttributes(const Metadata& metadata) {
  std::vector<Attribute> attributes;
  const std::vector<uint8_t>* bytes = metadata.FindAttachment(BELLEVUE_ATTACHMENT_ATTRIBUTES);
  if (bytes == nullptr) {
    return attributes;
  }
  for (bellevue_bytes rest{bytes->data(), bytes->size()}; rest.size > 0;) {
    if (attributes.size() == BELLEVUE_MAX_ATTRIBUTES) {
      throw Error(BELLEVUE_ERROR_DAMAGED, "the file is damaged: it has too many attributes");
    }
    bellevue_attribute read{};
    detail::Call(bellevue_attribute_read, &rest, &read);
    attributes.push_back({read.name, read.base, read.aggregate, read.semantics, read.array_length,
                          std::vector<uint8_t>(read.value.data, read.value.data + read.value.size),
                          read.type_name});
  }
  return attributes;
}

// Replaces those that the metadata has. An empty list leaves no attachment.
inline void SetAttributes(Metadata& metadata, const std::vector<Attribute>& attributes) {
  if (attributes.size() > BELLEVUE_MAX_ATTRIBUTES) {
    throw Error(BELLEVUE_ERROR_LIMIT,
                "a file holds at most " + std::to_string(BELLEVUE_MAX_ATTRIBUTES) + " attributes");
  }
  std::vector<uint8_t> bytes;
  detail::Callback<const void*, size_t> sink;
  sink.function = [&bytes](const void* data, size_t size) {
    const auto* start = static_cast<const uint8_t*>(data);
    bytes.insert(bytes.end(), start, start + size);
  };
  for (const Attribute& attribute : attributes) {
    const bellevue_attribute borrowed{detail::WholeText(attribute.name),
                                      detail::WholeText(attribute.type_name),
                                      attribute.base,
                                      attribute.aggregate,
                                      attribute.semantics,
                                      attribute.array_length,
                                      {attribute.value.data(), attribute.value.size()}};
    sink.Call(bellevue_attribute_write, &borrowed, &decltype(sink)::Invoke, &sink);
  }
  auto& all = metadata.attachments;
  const auto is_old = [](const Attachment& old) {
    return old.name == BELLEVUE_ATTACHMENT_ATTRIBUTES;
  };
  all.erase(std::remove_if(all.begin(), all.end(), is_old), all.end());
  if (!bytes.empty()) {
    all.push_back({BELLEVUE_ATTACHMENT_ATTRIBUTES, std::move(bytes)});
  }
}

// The first of that name, or null.
inline const Attribute* FindAttribute(const std::vector<Attribute>& attributes,
                                      const std::string& name) {
  const auto found = std::find_if(attributes.begin(), attributes.end(),
                                  [&name](const Attribute& one) { return one.name == name; });
  return found != attributes.end() ? &*found : nullptr;
}

// The true bit depth, from 1 to 16, or 0 if none is stated.
inline int BitDepthOf(const std::vector<Attribute>& attributes) {
  const Attribute* depth = FindAttribute(attributes, BELLEVUE_ATTRIBUTE_BIT_DEPTH);
  if (depth == nullptr || depth->base != BELLEVUE_BASE_INT32 || depth->value.size() != 4) {
    return 0;
  }
  const int32_t bits = depth->Numbers<int32_t>()[0];
  return bits >= 1 && bits <= 16 ? bits : 0;
}

inline Attribute BitDepthAttribute(int32_t bits) {
  Attribute depth{BELLEVUE_ATTRIBUTE_BIT_DEPTH, BELLEVUE_BASE_INT32};
  depth.SetNumbers(&bits);
  return depth;
}

}  // namespace bellevue

#endif  // BELLEVUE_ATTRIBUTES_HPP_
