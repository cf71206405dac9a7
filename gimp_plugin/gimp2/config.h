// What GIMP 3 gives a procedure and 2.10 does not: a config, and a memory for it.
#ifndef BELLEVUE_GIMP_CONFIG_H_
#define BELLEVUE_GIMP_CONFIG_H_

#include "host.h"

namespace bellevue::gimp {

// The values last exported with: this image's, else any image's, else the defaults.
Object<GObject> LoadLastValues(host::Image image);
void SaveLastValues(GObject* config, host::Image image);

// For the dialog's buttons.
void LoadDefaults(GObject* config);
void SaveDefaults(GObject* config);

}  // namespace bellevue::gimp

#endif  // BELLEVUE_GIMP_CONFIG_H_
