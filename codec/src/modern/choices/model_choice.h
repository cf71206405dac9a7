// The encoder's choice of a model for a coefficient plane.
#ifndef BELLEVUE_MODERN_CHOICES_MODEL_CHOICE_H_
#define BELLEVUE_MODERN_CHOICES_MODEL_CHOICE_H_

#include "modern/entropy/plane_coder.h"

namespace bellevue::core::modern {

// It fits the models to a sample of the values, which grows with the effort.
const ModelChooser& ModelsFromSamples();

}  // namespace bellevue::core::modern

#endif  // BELLEVUE_MODERN_CHOICES_MODEL_CHOICE_H_
