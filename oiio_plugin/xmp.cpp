#include "xmp.h"

#include <algorithm>
#include <cctype>
#include <map>
#include <optional>
#include <sstream>
#include <string_view>

namespace bellevue::oiio {
namespace {

enum class Shape { kSimple, kBoolean, kLanguages, kSet };

struct Property {
  std::string_view name;
  Shape shape = Shape::kSimple;
};

// The properties that OpenImageIO renames when it reads them.
const std::map<std::string_view, Property> kRenamed = {
    {"IPTC:AuthorsPosition", {"photoshop:AuthorsPosition"}},
    {"IPTC:CaptionWriter", {"photoshop:CaptionWriter"}},
    {"IPTC:Category", {"photoshop:Category"}},
    {"IPTC:City", {"photoshop:City"}},
    {"IPTC:CopyrightInfoURL", {"xmpRights:WebStatement"}},
    {"IPTC:CopyrightStatus", {"xmpRights:Marked", Shape::kBoolean}},
    {"IPTC:Country", {"photoshop:Country"}},
    {"IPTC:CountryCode", {"Iptc4xmpCore:CountryCode"}},
    {"IPTC:DocumentID", {"xmpMM:DocumentID"}},
    {"IPTC:Headline", {"photoshop:Headline"}},
    {"IPTC:InstanceID", {"xmpMM:InstanceID"}},
    {"IPTC:Instructions", {"photoshop:Instructions"}},
    {"IPTC:IntellectualGenre", {"Iptc4xmpCore:IntellectualGenre"}},
    {"IPTC:Label", {"xmp:Label"}},
    {"IPTC:MetadataDate", {"xmp:MetadataDate"}},
    {"IPTC:ModifyDate", {"xmp:ModifyDate"}},
    {"IPTC:ObjectName", {"dc:title", Shape::kLanguages}},
    {"IPTC:OriginalDocumentID", {"xmpMM:OriginalDocumentID"}},
    {"IPTC:PersonInImage", {"Iptc4xmpExt:PersonInImage", Shape::kSet}},
    {"IPTC:Provider", {"photoshop:Credit"}},
    {"IPTC:Rating", {"xmp:Rating"}},
    {"IPTC:RightsUsageTerms", {"xmpRights:UsageTerms", Shape::kLanguages}},
    {"IPTC:SceneCode", {"Iptc4xmpCore:Scene", Shape::kSet}},
    {"IPTC:Source", {"photoshop:Source"}},
    {"IPTC:State", {"photoshop:State"}},
    {"IPTC:SubjectCode", {"Iptc4xmpCore:SubjectCode", Shape::kSet}},
    {"IPTC:Sublocation", {"Iptc4xmpCore:Location"}},
    {"IPTC:SupplementalCategories", {"photoshop:SupplementalCategories", Shape::kSet}},
    {"IPTC:TransmissionReference", {"photoshop:TransmissionReference"}},
    {"Keywords", {"dc:subject", Shape::kSet}},
};

const std::map<std::string_view, std::string_view> kNamespaces = {
    {"GPano", "http://ns.google.com/photos/1.0/panorama/"},
    {"Iptc4xmpCore", "http://iptc.org/std/Iptc4xmpCore/1.0/xmlns/"},
    {"Iptc4xmpExt", "http://iptc.org/std/Iptc4xmpExt/2008-02-29/"},
    {"aux", "http://ns.adobe.com/exif/1.0/aux/"},
    {"crs", "http://ns.adobe.com/camera-raw-settings/1.0/"},
    {"dc", "http://purl.org/dc/elements/1.1/"},
    {"photoshop", "http://ns.adobe.com/photoshop/1.0/"},
    {"xmp", "http://ns.adobe.com/xap/1.0/"},
    {"xmpMM", "http://ns.adobe.com/xap/1.0/mm/"},
    {"xmpRights", "http://ns.adobe.com/xap/1.0/rights/"},
};

// Switches, which OpenImageIO holds as 0 or 1, among the properties that keep their names.
constexpr std::string_view kBooleans[] = {
    "GPano:ExposureLockUsed", "GPano:UsePanoramaViewer", "crs:AutoBrightness", "crs:AutoContrast",
    "crs:AutoExposure",       "crs:AutoShadows",         "crs:HasCrop",        "crs:HasSettings"};

std::string_view PrefixOf(std::string_view name) { return name.substr(0, name.find(':')); }

std::optional<Property> PropertyFor(std::string_view attribute) {
  if (const auto found = kRenamed.find(attribute); found != kRenamed.end()) {
    return found->second;
  }
  const std::string_view prefix = PrefixOf(attribute);
  if (!kNamespaces.contains(prefix) || attribute.size() < prefix.size() + 2) {
    return std::nullopt;
  }
  const std::string_view local = attribute.substr(prefix.size() + 1);
  const auto is_name_character = [](unsigned char c) { return c < 128 && std::isalnum(c) != 0; };
  if (!std::all_of(local.begin(), local.end(), is_name_character) || local[0] <= '9') {
    return std::nullopt;
  }
  const bool boolean = std::count(std::begin(kBooleans), std::end(kBooleans), attribute) != 0;
  return Property{attribute, boolean ? Shape::kBoolean : Shape::kSimple};
}

// XML cannot hold control characters or anything but UTF-8, even escaped.
bool FitsXml(std::string_view text) {
  int continuations = 0;
  for (const unsigned char c : text) {
    const bool control = c < ' ' && c != '\t' && c != '\n';
    if (control || ((c & 0xC0) == 0x80) != (continuations > 0)) {
      return false;
    }
    continuations = continuations > 0 ? continuations - 1 : (c >= 0xC0) + (c >= 0xE0) + (c >= 0xF0);
  }
  return continuations == 0;
}

std::string Escape(std::string_view text) {
  std::string escaped;
  for (const char c : text) {
    escaped += c == '&' ? "&amp;" : c == '<' ? "&lt;" : c == '>' ? "&gt;" : std::string(1, c);
  }
  return escaped;
}

std::string Content(Shape shape, const std::string& value) {
  if (shape == Shape::kSimple) {
    return Escape(value);
  }
  if (shape == Shape::kBoolean) {
    return value == "0" || value == "False" ? "False" : "True";
  }
  if (shape == Shape::kLanguages) {
    return "<rdf:Alt><rdf:li xml:lang=\"x-default\">" + Escape(value) + "</rdf:li></rdf:Alt>";
  }
  std::string set = "<rdf:Bag>";
  std::istringstream items(value);
  for (std::string item; std::getline(items >> std::ws, item, ';');) {
    set.append("<rdf:li>").append(Escape(item)).append("</rdf:li>");
  }
  return set + "</rdf:Bag>";
}

}  // namespace

std::vector<uint8_t> EncodeXmp(const std::vector<std::pair<std::string, std::string>>& attributes) {
  std::map<std::string_view, std::string> properties;
  std::map<std::string_view, std::string_view> namespaces;
  for (const auto& [name, value] : attributes) {
    const std::optional<Property> property = PropertyFor(name);
    if (property && !value.empty() && FitsXml(value)) {
      properties[property->name] = Content(property->shape, value);
      namespaces.insert(*kNamespaces.find(PrefixOf(property->name)));
    }
  }
  if (properties.empty()) {
    return {};
  }

  std::ostringstream xml;
  xml << "<?xpacket begin=\"\xEF\xBB\xBF\" id=\"W5M0MpCehiHzreSzNTczkc9d\"?>\n"
         "<x:xmpmeta xmlns:x=\"adobe:ns:meta/\">\n"
         "<rdf:RDF xmlns:rdf=\"http://www.w3.org/1999/02/22-rdf-syntax-ns#\">\n"
         "<rdf:Description rdf:about=\"\"";
  for (const auto& [prefix, address] : namespaces) {
    xml << " xmlns:" << prefix << "=\"" << address << '"';
  }
  xml << ">\n";
  for (const auto& [name, content] : properties) {
    xml << '<' << name << '>' << content << "</" << name << ">\n";
  }
  xml << "</rdf:Description>\n</rdf:RDF>\n</x:xmpmeta>\n<?xpacket end=\"w\"?>";
  const std::string packet = xml.str();
  return {packet.begin(), packet.end()};
}

}  // namespace bellevue::oiio
