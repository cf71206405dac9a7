// What --in-place makes sure of before a file is lost. Each fails with the reason to leave it.
#ifndef BELLEVUE_TOOLS_COMMANDS_IN_PLACE_H_
#define BELLEVUE_TOOLS_COMMANDS_IN_PLACE_H_

#include <string>

#include "formats/format.h"

namespace bellevue::tools {

void RequireReplaceable(const std::string& path, Format format, bool encoding);
// Since `opened` was taken: no other program has written the file, and it has no second name.
void RequireUntouchedAndUnlinked(const std::string& path, const FileStatus& opened);

// That the record in `coded` gives the very bytes of `tga`.
void RequireSameBytes(InputFile& coded, InputFile& tga, const Context& context);
// That `result` decodes to the shape of `source` and, unless it is lossy, to its pixels.
void RequireSameImage(InputFile& result, ImageReader& source, const Context& context);

}  // namespace bellevue::tools

#endif  // BELLEVUE_TOOLS_COMMANDS_IN_PLACE_H_
