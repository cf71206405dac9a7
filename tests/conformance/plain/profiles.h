// What the container hands to a profile. Each adds to the features of `image`.
#ifndef BELLEVUE_TESTS_CONFORMANCE_PLAIN_PROFILES_H_
#define BELLEVUE_TESTS_CONFORMANCE_PLAIN_PROFILES_H_

#include "conformance/plain/decoder.h"
#include "conformance/plain/plane.h"
#include "conformance/plain/reader.h"

namespace plain {

Pyramid DecodeClassic(Span settings, Span index, Span payload, Decoded& image);
Pyramid DecodeModern(Span index, Span payload, Decoded& image);

inline void NoteIf(bool used, const std::string& feature, Features& features) {
  if (used) {
    features.insert(feature);
  }
}

}  // namespace plain

#endif  // BELLEVUE_TESTS_CONFORMANCE_PLAIN_PROFILES_H_
