// What the container hands to a profile. Each adds to the features of `image`.
#ifndef BELLEVUE_TESTS_CONFORMANCE_REFERENCE_PROFILES_H_
#define BELLEVUE_TESTS_CONFORMANCE_REFERENCE_PROFILES_H_

#include "conformance/reference/decoder.h"
#include "conformance/reference/plane.h"
#include "conformance/reference/reader.h"

namespace reference {

Pyramid DecodeClassic(Span settings, Span index, Span payload, Decoded& image);
Pyramid DecodeModern(Span index, Span payload, Decoded& image);

inline void NoteIf(bool used, const std::string& feature, Features& features) {
  if (used) {
    features.insert(feature);
  }
}

}  // namespace reference

#endif  // BELLEVUE_TESTS_CONFORMANCE_REFERENCE_PROFILES_H_
