// Blender chooses a texture's colour space and kind of alpha by which of its loaders opened the
// file, and saves through the same format. It asks OpenImageIO for each by name.
#ifndef BELLEVUE_OIIO_PLUGIN_BLENDER_H_
#define BELLEVUE_OIIO_PLUGIN_BLENDER_H_

#include <OpenImageIO/imageio.h>

#include <memory>
#include <string>

namespace bellevue::oiio {

// Whether this process is Blender, or has it as a Python module.
bool InBlender();

// False for a script in Blender that uses OpenImageIO's own module, and wants files as they are.
bool CalledByBlender();

// Declares "tif" and "dpx", which lead to the built-in formats for all files but ours.
void ClaimBlenderLoaders();

// Gives a file's main picture, as Blender's loaders and Cycles expect it.
std::unique_ptr<OIIO::ImageInput> CreateBlenderInput();

// Writes over a Bellevue file if that loses nothing of it, and otherwise fails.
std::unique_ptr<OIIO::ImageOutput> CreateBlenderOverwrite();

// For a DPX, Blender asks for integers but hands over linear floats. A Bellevue file can keep
// those.
void KeepBlenderFloats(OIIO::ImageSpec& spec);

// Once for each message, on standard error. Blender discards the errors of readers and writers.
void TellBlenderUser(const std::string& message);

}  // namespace bellevue::oiio

#endif  // BELLEVUE_OIIO_PLUGIN_BLENDER_H_
