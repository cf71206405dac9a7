// The procedures and the dialog's window, for GIMP 3.
#include <exception>
#include <stdexcept>
#include <string>

#include "common/dialog.h"
#include "common/export.h"
#include "common/load.h"
#include "common/names.h"
#include "common/overwrite.h"

namespace bellevue::gimp {

GtkWidget* host::NewSlider(GObject* config, const char* property, const char* label,
                           GtkSizeGroup* /*group*/) {
  GtkWidget* slider = gimp_prop_spin_scale_new(config, property, 1, 5, 0);
  gimp_spin_scale_set_label(GIMP_SPIN_SCALE(slider), label);
  return slider;
}

namespace {

constexpr Documentation kExport{"file-bellevue-export", kExportBlurb, kExportHelp};

GimpValueArray* Status(GimpProcedure* procedure, GimpPDBStatusType status) {
  return gimp_procedure_new_return_values(procedure, status, nullptr);
}

// Turns what the body throws into the procedure's error.
template <class Body>
GimpValueArray* Guarded(GimpProcedure* procedure, Body body) {
  // An error is reported once, by this procedure's caller.
  gimp_plug_in_set_pdb_error_handler(gimp_get_plug_in(), GIMP_PDB_ERROR_HANDLER_PLUGIN);
  try {
    return body();
  } catch (const std::exception& error) {
    const std::string message = TakeString(g_utf8_make_valid(error.what(), -1));
    return gimp_procedure_new_return_values(
        procedure, GIMP_PDB_EXECUTION_ERROR,
        g_error_new_literal(GIMP_PLUG_IN_ERROR, 0, message.c_str()));
  }
}

std::string Path(GFile* file) {
  const char* path = g_file_peek_path(file);
  if (path == nullptr) {
    throw std::runtime_error("it is not a local file");
  }
  return path;
}

GimpProcedure* Lookup(const char* name) {
  GimpProcedure* procedure = gimp_pdb_lookup_procedure(gimp_get_pdb(), name);
  if (procedure == nullptr) {
    throw std::runtime_error(std::string("GIMP has no procedure ") + name);
  }
  return procedure;
}

GimpValueArray* RunLoad(GimpProcedure* procedure, GimpRunMode mode, GFile* file,
                        GimpMetadata* /*metadata*/, GimpMetadataLoadFlags* flags,
                        GimpProcedureConfig* /*config*/, gpointer /*data*/) {
  *flags = GIMP_METADATA_LOAD_NONE;  // Exiv2, which GIMP asked, cannot read the format.
  return Guarded(procedure, [&] {
    if (IsLookalikeTga(Path(file))) {
      return gimp_procedure_run(Lookup("file-tga-load"), "run-mode", mode, "file", file, nullptr);
    }
    gegl_init(nullptr, nullptr);
    GimpImage* image = Load(Path(file), mode == GIMP_RUN_INTERACTIVE);
    GimpValueArray* values = Status(procedure, GIMP_PDB_SUCCESS);
    GIMP_VALUES_SET_IMAGE(values, 1, image);
    return values;
  });
}

GimpValueArray* RunThumbnail(GimpProcedure* procedure, GFile* file, gint size,
                             GimpProcedureConfig* /*config*/, gpointer /*data*/) {
  return Guarded(procedure, [&] {
    gegl_init(nullptr, nullptr);
    const Thumbnail thumbnail = LoadThumbnail(Path(file), size);
    GimpValueArray* values = Status(procedure, GIMP_PDB_SUCCESS);
    GIMP_VALUES_SET_IMAGE(values, 1, thumbnail.image);
    GIMP_VALUES_SET_INT(values, 2, thumbnail.width);
    GIMP_VALUES_SET_INT(values, 3, thumbnail.height);
    GIMP_VALUES_SET_ENUM(values, 4, thumbnail.type);
    GIMP_VALUES_SET_INT(values, 5, 1);
    return values;
  });
}

bool RunDialog(GimpProcedure* procedure, GimpProcedureConfig* config, GimpImage* image,
               const FlatImage& flat) {
  gimp_ui_init(kPlugIn);
  if (!ConfirmDroppedChannels(flat)) {
    return false;
  }
  const Owned<GtkWidget, gtk_widget_destroy> dialog(
      gimp_export_procedure_dialog_new(GIMP_EXPORT_PROCEDURE(procedure), config, image));
  gtk_window_set_resizable(GTK_WINDOW(dialog.get()), FALSE);
  const Controls controls(G_OBJECT(config), flat);
  Pack(gtk_dialog_get_content_area(GTK_DIALOG(dialog.get())), controls.widget());
  return gimp_procedure_dialog_run(GIMP_PROCEDURE_DIALOG(dialog.get())) != 0;
}

GimpValueArray* RunExport(GimpProcedure* procedure, GimpRunMode mode, GimpImage* image, GFile* file,
                          GimpExportOptions* /*options*/, GimpMetadata* /*metadata*/,
                          GimpProcedureConfig* config, gpointer /*data*/) {
  return Guarded(procedure, [&] {
    const std::string path = Path(file);
    GObject* properties = G_OBJECT(config);
    gegl_init(nullptr, nullptr);
    if (mode != GIMP_RUN_NONINTERACTIVE) {
      WriteConfig(properties, ChoicesForTarget(ReadConfig(properties), image, path));
    }
    const FlatImage flat(image, path);
    if (mode == GIMP_RUN_INTERACTIVE && !RunDialog(procedure, config, image, flat)) {
      return Status(procedure, GIMP_PDB_CANCEL);
    }
    Export(flat, ReadConfig(properties), path, mode == GIMP_RUN_INTERACTIVE);
    return Status(procedure, GIMP_PDB_SUCCESS);
  });
}

GimpValueArray* RunRoute(GimpProcedure* procedure, GimpRunMode mode, GimpImage* image, GFile* file,
                         GimpExportOptions* options, GimpMetadata* /*metadata*/,
                         GimpProcedureConfig* /*config*/, gpointer /*data*/) {
  return Guarded(procedure, [&] {
    const std::string path = Path(file);
    const bool bellevue = TargetIsBellevue(image, path);
    if (bellevue && mode == GIMP_RUN_NONINTERACTIVE) {
      gegl_init(nullptr, nullptr);
      Export(FlatImage(image, path), ChoicesForTarget({}, image, path), path);
      return Status(procedure, GIMP_PDB_SUCCESS);
    }
    // The dialog and its last values belong to the export procedure.
    return gimp_procedure_run(Lookup(bellevue ? kExport.procedure : "file-tga-export"), "run-mode",
                              mode, "image", image, "file", file, "options", options, nullptr);
  });
}

GimpProcedure* Documented(GimpProcedure* procedure, const Documentation& documentation) {
  gimp_procedure_set_documentation(procedure, documentation.blurb, documentation.help,
                                   documentation.procedure);
  gimp_procedure_set_attribution(procedure, kAuthors, kAuthors, kYear);
  return procedure;
}

void SetFileType(GimpProcedure* procedure) {
  gimp_procedure_set_menu_label(procedure, kFileTypeLabel);
  GimpFileProcedure* file_procedure = GIMP_FILE_PROCEDURE(procedure);
  gimp_file_procedure_set_format_name(file_procedure, kFormatName);
  gimp_file_procedure_set_mime_types(file_procedure, kMimeType);
  gimp_file_procedure_set_extensions(file_procedure, kExtensions);
  gimp_file_procedure_set_priority(file_procedure, kAfterGimpsOwn);
}

void AddArgument(GimpProcedure* procedure, const Property& property) {
  const char* name = property.name.c_str();
  const bellevue_option& option = property.option;
  if (property.is_text) {
    gimp_procedure_add_string_argument(procedure, name, option.label, option.help, "",
                                       G_PARAM_READWRITE);
  } else if (option.kind == BELLEVUE_OPTION_SWITCH) {
    (property.dialog_only ? gimp_procedure_add_boolean_aux_argument
                          : gimp_procedure_add_boolean_argument)(
        procedure, name, option.label, option.help, option.default_value, G_PARAM_READWRITE);
  } else if (option.kind == BELLEVUE_OPTION_CHOICE) {
    GimpChoice* choice = gimp_choice_new();
    for (int value = 0; value <= option.maximum; ++value) {
      gimp_choice_add(choice, option.choices[value], value, option.choices[value], nullptr);
    }
    gimp_procedure_add_choice_argument(procedure, name, option.label, option.help, choice,
                                       option.choices[option.default_value], G_PARAM_READWRITE);
  } else {
    (property.dialog_only ? gimp_procedure_add_int_aux_argument : gimp_procedure_add_int_argument)(
        procedure, name, option.label, option.help, option.minimum, option.maximum,
        option.default_value, G_PARAM_READWRITE);
  }
}

GimpProcedure* NewLoader(GimpPlugIn* plug_in) {
  GimpProcedure* procedure = gimp_load_procedure_new(
      plug_in, kLoad.procedure, GIMP_PDB_PROC_TYPE_PLUGIN, RunLoad, nullptr, nullptr);
  SetFileType(procedure);
  gimp_file_procedure_set_magics(GIMP_FILE_PROCEDURE(procedure), kMagic);
  gimp_load_procedure_set_thumbnail_loader(GIMP_LOAD_PROCEDURE(procedure), kThumbnail.procedure);
  return Documented(procedure, kLoad);
}

GimpProcedure* NewExportProcedure(GimpPlugIn* plug_in, const Documentation& documentation,
                                  GimpRunExportFunc run) {
  GimpProcedure* procedure = gimp_export_procedure_new(
      plug_in, documentation.procedure, GIMP_PDB_PROC_TYPE_PLUGIN, FALSE, run, nullptr, nullptr);
  gimp_procedure_set_image_types(procedure, kImageTypes);
  return Documented(procedure, documentation);
}

GimpProcedure* NewExporter(GimpPlugIn* plug_in) {
  GimpProcedure* procedure = NewExportProcedure(plug_in, kExport, RunExport);
  SetFileType(procedure);
  // The metadata switches are ours too: those that GIMP would add are off in a script by default.
  for (const Property& property : Properties()) {
    AddArgument(procedure, property);
  }
  return procedure;
}

// It has no label, so it is not listed as a file type.
GimpProcedure* NewRouter(GimpPlugIn* plug_in) {
  GimpProcedure* procedure = NewExportProcedure(plug_in, kRoute, RunRoute);
  gimp_file_procedure_set_mime_types(GIMP_FILE_PROCEDURE(procedure), kTgaMimeType);
  gimp_file_procedure_set_extensions(GIMP_FILE_PROCEDURE(procedure), "tga");
  gimp_file_procedure_set_priority(GIMP_FILE_PROCEDURE(procedure), kBeforeGimpsOwn);
  return procedure;
}

GimpProcedure* CreateProcedure(GimpPlugIn* plug_in, const gchar* procedure_name) {
  const std::string name = procedure_name;
  if (name == kThumbnail.procedure) {
    return Documented(
        gimp_thumbnail_procedure_new(plug_in, procedure_name, GIMP_PDB_PROC_TYPE_PLUGIN,
                                     RunThumbnail, nullptr, nullptr),
        kThumbnail);
  }
  if (name == kLoad.procedure) {
    return NewLoader(plug_in);
  }
  return name == kExport.procedure ? NewExporter(plug_in) : NewRouter(plug_in);
}

// GIMP asks once and remembers. A loader must come after its thumbnailer.
GList* QueryProcedures(GimpPlugIn* /*plug_in*/) {
  GList* names = nullptr;
  for (const Documentation& each : {kThumbnail, kLoad, kExport}) {
    names = g_list_append(names, g_strdup(each.procedure));
  }
  return names;
}

// GIMP asks at every start, so with routing off nothing stands in front of its own exporter.
GList* InitProcedures(GimpPlugIn* /*plug_in*/) {
  return RoutesTga() ? g_list_append(nullptr, g_strdup(kRoute.procedure)) : nullptr;
}

void InitClass(gpointer type_class, gpointer /*data*/) {
  GimpPlugInClass* plug_in_class = GIMP_PLUG_IN_CLASS(type_class);
  plug_in_class->query_procedures = QueryProcedures;
  plug_in_class->init_procedures = InitProcedures;
  plug_in_class->create_procedure = CreateProcedure;
  plug_in_class->set_i18n = [](GimpPlugIn*, const gchar*, gchar**, gchar**) -> gboolean {
    return FALSE;  // There are no translations.
  };
}

}  // namespace
}  // namespace bellevue::gimp

int main(int argc, char** argv) {
  const GType type = g_type_register_static_simple(
      GIMP_TYPE_PLUG_IN, "BellevuePlugIn", sizeof(GimpPlugInClass), bellevue::gimp::InitClass,
      sizeof(GimpPlugIn), nullptr, GTypeFlags{});
  return gimp_main(type, argc, argv);
}
