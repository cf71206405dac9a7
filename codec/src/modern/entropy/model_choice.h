// The encoder's choice of a model for a sheet.
#ifndef BELLEVUE_MODERN_ENTROPY_MODEL_CHOICE_H_
#define BELLEVUE_MODERN_ENTROPY_MODEL_CHOICE_H_

#include "modern/entropy/sheet_model.h"
#include "modern/workspace.h"

namespace bellevue::core::modern {

template <class T>
SheetModel ChooseModel(Workspace& workspace, const Sheets<T>& sheets,
                       const Neighbourhood<T>& neighbourhood, size_t channel);

}  // namespace bellevue::core::modern

#endif  // BELLEVUE_MODERN_ENTROPY_MODEL_CHOICE_H_
