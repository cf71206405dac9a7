// OpenImageIO 2.4 and 2.5 accept each other's plug-ins, though their classes differ.
#ifndef BELLEVUE_OIIO_PLUGIN_VERSION_CHECK_H_
#define BELLEVUE_OIIO_PLUGIN_VERSION_CHECK_H_

namespace bellevue::oiio {

// Whether the code at `caller` was built with the plug-in's minor version of OpenImageIO. The first
// time that it was not, this says so on standard error.
bool AcceptsCaller(const void* caller);

}  // namespace bellevue::oiio

#endif  // BELLEVUE_OIIO_PLUGIN_VERSION_CHECK_H_
