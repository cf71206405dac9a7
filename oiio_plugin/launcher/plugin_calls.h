// The calls between the launcher's preloaded library and the plug-in. Each finds the other's with
// dlsym, as either may be loaded alone.
#ifndef BELLEVUE_OIIO_PLUGIN_LAUNCHER_PLUGIN_CALLS_H_
#define BELLEVUE_OIIO_PLUGIN_LAUNCHER_PLUGIN_CALLS_H_

#ifdef __linux__
#define BELLEVUE_VISIBLE [[gnu::visibility("default")]]
#else
#define BELLEVUE_VISIBLE
#endif

extern "C" {

// In the plug-in. They declare ".tga" and the format "bellevue", and start no cataloguing.
BELLEVUE_VISIBLE int bellevue_oiio_claim_tga();
BELLEVUE_VISIBLE void bellevue_oiio_declare_format();

// In the preloaded library. Each says so if it finds that ".tga" cannot be routed.
BELLEVUE_VISIBLE void bellevue_oiio_plugin_loaded();
BELLEVUE_VISIBLE void bellevue_oiio_plugin_catalogued();
}

#endif  // BELLEVUE_OIIO_PLUGIN_LAUNCHER_PLUGIN_CALLS_H_
