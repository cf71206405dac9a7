#include "config.h"

#include <string>

#include "common/choices.h"
#include "common/origin.h"

namespace bellevue::gimp {
namespace {

constexpr const char* kLastValues = "file-bellevue-save-last";
constexpr const char* kDefaults = "file-bellevue-save-defaults";

// The object holds each value as data under the property's name.
void SetProperty(GObject* config, guint /*id*/, const GValue* value, GParamSpec* spec) {
  g_object_set_data_full(config, spec->name, g_boxed_copy(G_TYPE_VALUE, value),
                         [](gpointer held) { g_boxed_free(G_TYPE_VALUE, held); });
}

void GetProperty(GObject* config, guint /*id*/, GValue* value, GParamSpec* spec) {
  g_value_copy(static_cast<const GValue*>(g_object_get_data(config, spec->name)), value);
}

GParamSpec* NewSpec(const Property& property) {
  const char* name = property.name.c_str();
  const bellevue_option& option = property.option;
  const auto flags =
      static_cast<GParamFlags>(G_PARAM_READWRITE | G_PARAM_CONSTRUCT | GIMP_CONFIG_PARAM_SERIALIZE);
  if (property.is_text) {
    return g_param_spec_string(name, option.label, option.help, "", flags);
  }
  switch (option.kind) {
    case BELLEVUE_OPTION_SWITCH:
      return g_param_spec_boolean(name, option.label, option.help, option.default_value, flags);
    case BELLEVUE_OPTION_CHOICE:
      return g_param_spec_string(name, option.label, option.help,
                                 option.choices[option.default_value], flags);
    default:
      return g_param_spec_int(name, option.label, option.help, option.minimum, option.maximum,
                              option.default_value, flags);
  }
}

void InitClass(gpointer type_class, gpointer /*data*/) {
  GObjectClass* object_class = G_OBJECT_CLASS(type_class);
  object_class->set_property = SetProperty;
  object_class->get_property = GetProperty;
  guint id = 0;
  for (const Property& property : Properties()) {
    g_object_class_install_property(object_class, ++id, NewSpec(property));
  }
}

GType RegisterType() {
  const GType type =
      g_type_register_static_simple(G_TYPE_OBJECT, "BellevueConfig", sizeof(GObjectClass),
                                    InitClass, sizeof(GObject), nullptr, GTypeFlags{});
  const GInterfaceInfo default_methods{};
  g_type_add_interface_static(type, GIMP_TYPE_CONFIG, &default_methods);
  return type;
}

bool Restore(GObject* config, const std::string& name) {
  const std::string text = ParasiteText(Parasite(gimp_get_parasite(name.c_str())));
  return !text.empty() && gimp_config_deserialize_string(GIMP_CONFIG(config), text.c_str(), -1,
                                                         nullptr, nullptr) != 0;
}

void Save(GObject* config, const std::string& name, bool across_sessions) {
  const Parasite parasite = NewTextParasite(
      name.c_str(), TakeString(gimp_config_serialize_to_string(GIMP_CONFIG(config), nullptr)));
  parasite->flags = across_sessions ? GIMP_PARASITE_PERSISTENT : 0;
  gimp_attach_parasite(parasite.get());
}

// Attached to GIMP, not to the image, which an export must leave alone.
std::string LastValuesOf(host::Image image) {
  return std::string(kLastValues) + "-" + std::to_string(image);
}

}  // namespace

Object<GObject> LoadLastValues(host::Image image) {
  static const GType type = RegisterType();
  Object<GObject> config(G_OBJECT(g_object_new(type, nullptr)));
  if (!Restore(config.get(), LastValuesOf(image)) && !Restore(config.get(), kLastValues)) {
    LoadDefaults(config.get());
  }
  return config;
}

void SaveLastValues(GObject* config, host::Image image) {
  Save(config, LastValuesOf(image), false);
  Save(config, kLastValues, true);
}

void LoadDefaults(GObject* config) {
  if (!Restore(config, kDefaults)) {
    gimp_config_reset(GIMP_CONFIG(config));
  }
}

void SaveDefaults(GObject* config) { Save(config, kDefaults, true); }

}  // namespace bellevue::gimp
