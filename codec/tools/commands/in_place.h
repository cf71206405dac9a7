// What --in-place makes sure of before a file is lost. Each fails with the reason to leave it.
#ifndef BELLEVUE_TOOLS_COMMANDS_IN_PLACE_H_
#define BELLEVUE_TOOLS_COMMANDS_IN_PLACE_H_

#include <string>

#include "formats/format.h"
#include "io/output_file.h"

namespace bellevue::tools {

void RequireReplaceable(const std::string& path, Format format, bool encoding);
// That `path` is a plain file of the format that the names say, and that `other` is free.
void RequireRenamable(const std::string& path, const std::string& other, Format format);
void RequireNothingLost(const Notes& notes);
// Since `opened` was taken: no other program has written the file, and it has no second name.
void RequireUntouchedAndUnlinked(const std::string& path, const FileStatus& opened);

// That the record in `coded` gives the very bytes of `tga`, and if `coded` is to stay, that all
// the rest of it is sound.
void RequireSameBytes(InputFile& coded, InputFile& tga, bool coded_stays, const Context& context);
// That `result` is sound, and has the shape of `source` and, unless it is lossy, its pixels.
void RequireSameImage(InputFile& result, ImageReader& source, const Context& context);

// Gives `successor` the name `other`, and then removes `path`. If it fails, `path` alone is left.
void CommitUnderOtherName(OutputFile& successor, const std::string& other, const std::string& path,
                          const FileStatus& opened);

}  // namespace bellevue::tools

#endif  // BELLEVUE_TOOLS_COMMANDS_IN_PLACE_H_
