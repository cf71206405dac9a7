// Exporting. Failures are thrown, with the cause as a sentence.
#ifndef BELLEVUE_GIMP_EXPORT_H_
#define BELLEVUE_GIMP_EXPORT_H_

#include <bellevue/bellevue.hpp>

#include <cstdint>
#include <string>
#include <vector>

#include "common/choices.h"
#include "common/flat_image.h"

namespace bellevue::gimp {

// Unless the user has seen the dialog, it refuses to drop channels of the file at `path`, and says
// which layers became lossy.
void Export(const FlatImage& flat, const Choices& choices, const std::string& path,
            bool after_dialog = false);

Encoder::Write AppendTo(std::vector<uint8_t>& file);

// What a file is to hold of all that an image has.
Metadata ChooseMetadata(Metadata all, const Choices& choices, const Encoding& encoding);

}  // namespace bellevue::gimp

#endif  // BELLEVUE_GIMP_EXPORT_H_
