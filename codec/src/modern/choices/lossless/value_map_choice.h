// The encoder's choice of a value map.
#ifndef BELLEVUE_MODERN_CHOICES_LOSSLESS_VALUE_MAP_CHOICE_H_
#define BELLEVUE_MODERN_CHOICES_LOSSLESS_VALUE_MAP_CHOICE_H_

#include "modern/choices/lossless/chunk_encoder.h"
#include "modern/lossless/value_map.h"

namespace bellevue::core::modern {

ValueMap ChooseValueMap(EncoderWorkspace& workspace, const Raster& raster,
                        const LosslessOptions& options);

}  // namespace bellevue::core::modern

#endif  // BELLEVUE_MODERN_CHOICES_LOSSLESS_VALUE_MAP_CHOICE_H_
