// What a name in the store says of how its file is shown.
#ifndef BELLEVUE_TOOLS_MOUNT_NAMES_H_
#define BELLEVUE_TOOLS_MOUNT_NAMES_H_

#include <optional>
#include <string>

#include "formats/format.h"
#include "io/text.h"

namespace bellevue::tools {

inline constexpr std::string_view kAliasSuffix = ".btga";

// Whether a name of the view, such as a.png, may stand for the store's a.png.btga.
inline bool MayBeAlias(const std::string& name) {
  const std::string extension = ExtensionOf(name);
  return extension == "png" || extension == "exr";
}

inline std::string StoredNameOf(const std::string& alias) { return alias + kAliasSuffix.data(); }

// The name in the view, if that is another.
inline std::optional<std::string> AliasOf(const std::string& stored) {
  if (!stored.ends_with(kAliasSuffix)) {
    return std::nullopt;
  }
  const std::string alias = stored.substr(0, stored.size() - kAliasSuffix.size());
  return MayBeAlias(alias) ? std::optional(alias) : std::nullopt;
}

// The format in which a Bellevue file of this name is shown. Nothing if it is shown as it is.
inline std::optional<Format> ShownFormatOf(const std::string& stored) {
  if (const std::optional<std::string> alias = AliasOf(stored)) {
    return FormatOfExtension(ExtensionOf(*alias));
  }
  return ExtensionOf(stored) == "tga" ? std::optional(Format::kTga) : std::nullopt;
}

}  // namespace bellevue::tools

#endif  // BELLEVUE_TOOLS_MOUNT_NAMES_H_
