// Ownership and exceptions over attributes.h, which is the manual.
#ifndef BELLEVUE_ATTRIBUTES_HPP_
#define BELLEVUE_ATTRIBUTES_HPP_

#include <bellevue/attributes.h>
#include <bellevue/bellevue.hpp>
#include <bellevue/values.hpp>

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <string>
#include <string_view>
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

// Removes the attributes for which `unwanted` is true. If there are none, no byte changes.
template <class Predicate>
void EraseAttributes(Metadata& metadata, const Predicate& unwanted) {
  std::vector<Attribute> attributes = ReadAttributes(metadata);
  const auto end = std::remove_if(attributes.begin(), attributes.end(), unwanted);
  if (end != attributes.end()) {
    attributes.erase(end, attributes.end());
    SetAttributes(metadata, attributes);
  }
}

namespace detail {

inline constexpr std::array<std::string_view, 7> kPixelDescriptions = {
    "oiio:SHA-1",      "oiio:AverageColor", "oiio:ConstantColor", "thumbnail_image",
    "thumbnail_width", "thumbnail_height",  "thumbnail_nchannels"};

// In a format without attributes, maketx puts the first three into the description, as
// "oiio:SHA-1=..." or "SHA-1=...". Gives the start and length of the first from `from` on, or a
// length of 0.
inline std::pair<size_t, size_t> FindPixelDescription(std::string_view text, size_t from = 0) {
  constexpr std::string_view kPrefix = "oiio:";
  for (size_t sign = from; (sign = text.find('=', sign)) != std::string_view::npos; ++sign) {
    const auto follows = [text](size_t at, std::string_view word) {
      return at >= word.size() && text.substr(at - word.size(), word.size()) == word;
    };
    for (size_t i = 0; i < 3; ++i) {
      const std::string_view name = kPixelDescriptions[i].substr(kPrefix.size());
      if (!follows(sign, name)) {
        continue;
      }
      const char* digits = i == 0 ? "0123456789ABCDEFabcdef" : "0123456789+-.,e[]";
      const size_t end = std::min(text.find_first_not_of(digits, sign + 1), text.size());
      size_t start = sign - name.size();
      start -= follows(start, kPrefix) ? kPrefix.size() : 0;
      if (end > sign + 1) {
        return {start, end - start};
      }
    }
  }
  return {0, 0};
}

inline bool IsDescription(std::string_view name) {
  return name == BELLEVUE_TEXT_DESCRIPTION || name == "ImageDescription" || name == "Comment";
}

}  // namespace detail

// The text without the hash and the colours that maketx appends.
inline std::string WithoutPixelDescriptions(std::string text) {
  for (size_t from = 0;;) {
    auto [start, length] = detail::FindPixelDescription(text, from);
    if (length == 0) {
      return text;
    }
    const bool after_space = start > 0 && text[start - 1] == ' ';
    from = after_space ? start - 1 : start;
    text.erase(from, after_space || text[start + length] == ' ' ? length + 1 : length);
  }
}

// Removes what is true of the exact pixels alone: their hash, their average or constant colour, and
// small copies of them. Call it whenever pixels or channels change, since a texture cache takes two
// files with one hash for the same.
inline void ForgetPixelDescriptions(Metadata& metadata) {
  const auto describes = [](std::string_view name) {
    const auto& all = detail::kPixelDescriptions;
    return std::find(all.begin(), all.end(), name) != all.end();
  };
  std::vector<std::pair<std::string, std::string>> texts;
  for (auto& [key, value] : metadata.texts) {
    std::string rest = detail::IsDescription(key) ? WithoutPixelDescriptions(value) : value;
    if (!describes(key) && (!rest.empty() || value.empty())) {
      texts.emplace_back(std::move(key), std::move(rest));
    }
  }
  metadata.texts = std::move(texts);
  // These repeat the description. Spaces keep their offsets right.
  for (std::vector<uint8_t>* block : {&metadata.exif, &metadata.xmp}) {
    const std::string_view text(reinterpret_cast<const char*>(block->data()), block->size());
    for (auto found = detail::FindPixelDescription(text); found.second != 0;
         found = detail::FindPixelDescription(text, found.first)) {
      std::fill_n(block->data() + found.first, found.second, ' ');
    }
  }
  std::vector<Attribute> kept;
  bool changed = false;
  for (Attribute& attribute : ReadAttributes(metadata)) {
    if (describes(attribute.name) || attribute.type_name == "preview") {
      changed = true;
      continue;
    }
    if (attribute.base == BELLEVUE_BASE_STRING && attribute.count() == 1 &&
        detail::IsDescription(attribute.name)) {
      const std::string text = attribute.Strings()[0];
      attribute.value.clear();
      attribute.AddString(WithoutPixelDescriptions(text));
      changed = changed || attribute.value.size() != text.size() + 1;
    }
    kept.push_back(std::move(attribute));
  }
  if (changed) {
    SetAttributes(metadata, kept);
  }
}

}  // namespace bellevue

#endif  // BELLEVUE_ATTRIBUTES_HPP_
