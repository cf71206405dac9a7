// The encoder's choice of a model for a coefficient plane.
#ifndef BELLEVUE_MODERN_ENTROPY_MODEL_CHOICE_H_
#define BELLEVUE_MODERN_ENTROPY_MODEL_CHOICE_H_

#include "modern/entropy/plane_model.h"
#include "modern/kernels/workspace.h"

namespace bellevue::core::modern {

template <class T>
PlaneModel ChooseModel(Workspace& workspace, const CoefficientPlanes<T>& coefficients,
                       const Neighbourhood<T>& neighbourhood, size_t channel);

}  // namespace bellevue::core::modern

#endif  // BELLEVUE_MODERN_ENTROPY_MODEL_CHOICE_H_
