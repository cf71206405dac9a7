// The procedures and the dialog's window, for GIMP 2.10.
#include <exception>
#include <span>
#include <string>
#include <vector>

#include "common/dialog.h"
#include "common/export.h"
#include "common/load.h"
#include "common/names.h"
#include "common/overwrite.h"
#include "config.h"

namespace bellevue::gimp {

GtkWidget* host::NewSlider(GObject* config, const char* property, const char* label,
                           GtkSizeGroup* group) {
  GtkWidget* row = gtk_table_new(1, 3, FALSE);
  gtk_table_set_col_spacings(GTK_TABLE(row), 6);
  GtkObject* entry =
      gimp_prop_scale_entry_new(config, property, GTK_TABLE(row), 0, 0,
                                (std::string(label) + ":").c_str(), 1, 5, 0, FALSE, 0, 0);
  gtk_widget_set_size_request(GTK_WIDGET(GIMP_SCALE_ENTRY_SCALE(entry)), 150, -1);
  gtk_entry_set_width_chars(GTK_ENTRY(GIMP_SCALE_ENTRY_SPINBUTTON(entry)), 3);
  gtk_size_group_add_widget(group, GTK_WIDGET(GIMP_SCALE_ENTRY_LABEL(entry)));
  return row;
}

namespace {

constexpr Documentation kSave{"file-bellevue-save", kExportBlurb, kExportHelp};

using Arguments = std::span<const GimpParam>;
using Values = std::vector<GimpParam>;

GimpParam Value(GimpPDBArgType type, gint32 number) {
  GimpParam value{type, {}};
  value.data.d_int32 = number;
  return value;
}

Values Status(GimpPDBStatusType status) { return {Value(GIMP_PDB_STATUS, status)}; }

GimpRunMode RunMode(Arguments arguments) {
  return static_cast<GimpRunMode>(arguments[0].data.d_int32);
}

std::string Text(const GimpParam& argument) {
  return argument.data.d_string != nullptr ? argument.data.d_string : "";
}

// Runs one of GIMP's own procedures and returns what it returns.
Values HandOn(const char* procedure, const Values& arguments) {
  gint count = 0;
  const GimpParam* values =
      gimp_run_procedure2(procedure, &count, static_cast<gint>(arguments.size()), arguments.data());
  return {values, values + count};
}

Values RunLoad(Arguments arguments) {
  const std::string path = Text(arguments[1]);
  if (IsLookalikeTga(path)) {
    return HandOn("file-tga-load", {arguments.begin(), arguments.end()});
  }
  gegl_init(nullptr, nullptr);
  const host::Image image = Load(path, RunMode(arguments) == GIMP_RUN_INTERACTIVE);
  host::NameImage(image, path);
  return {Value(GIMP_PDB_STATUS, GIMP_PDB_SUCCESS), Value(GIMP_PDB_IMAGE, image)};
}

Values RunThumbnail(Arguments arguments) {
  gegl_init(nullptr, nullptr);
  const Thumbnail thumbnail = LoadThumbnail(Text(arguments[0]), arguments[1].data.d_int32);
  return {Value(GIMP_PDB_STATUS, GIMP_PDB_SUCCESS), Value(GIMP_PDB_IMAGE, thumbnail.image),
          Value(GIMP_PDB_INT32, thumbnail.width),   Value(GIMP_PDB_INT32, thumbnail.height),
          Value(GIMP_PDB_INT32, thumbnail.type),    Value(GIMP_PDB_INT32, 1)};
}

GtkWidget* NewDefaultsButtons(GObject* config) {
  GtkWidget* row = gtk_box_new(GTK_ORIENTATION_HORIZONTAL, 6);
  g_signal_connect_swapped(Pack(row, gtk_button_new_with_mnemonic("_Load Defaults")), "clicked",
                           G_CALLBACK(LoadDefaults), config);
  g_signal_connect_swapped(Pack(row, gtk_button_new_with_mnemonic("Sa_ve Defaults")), "clicked",
                           G_CALLBACK(SaveDefaults), config);
  return row;
}

bool RunDialog(GObject* config, const FlatImage& flat) {
  gimp_ui_init(kPlugIn, FALSE);
  if (!ConfirmDroppedChannels(flat)) {
    return false;
  }
  const Owned<GtkWidget, gtk_widget_destroy> dialog(
      gimp_export_dialog_new(kFormatName, kPlugIn, kSave.procedure));
  gtk_window_set_resizable(GTK_WINDOW(dialog.get()), FALSE);
  GtkWidget* column = Pack(gimp_export_dialog_get_content_area(dialog.get()),
                           gtk_box_new(GTK_ORIENTATION_VERTICAL, 12));
  gtk_container_set_border_width(GTK_CONTAINER(column), 12);
  const Controls controls(config, flat);
  Pack(column, controls.widget());
  Pack(column, NewDefaultsButtons(config));
  gtk_widget_show_all(column);
  return gimp_dialog_run(GIMP_DIALOG(dialog.get())) == GTK_RESPONSE_OK;
}

// gimp-file-save passes 0 and "" for all of these, so those mean the defaults.
Choices ChoicesFromArguments(Arguments options) {
  Choices choices;
  if (!options.empty() && options[0].data.d_int32 != 0) {
    choices.settings.Set("quality", options[0].data.d_int32);
  }
  if (options.size() > 1 && options[1].data.d_int32 != 0) {
    choices.settings.Set("effort", options[1].data.d_int32);
  }
  if (options.size() > 2) {
    ParseChoices(Text(options[2]), choices);
  }
  return choices;
}

Values RunSave(Arguments arguments, bool routed) {
  const host::Image image = arguments[1].data.d_image;
  const std::string path = Text(arguments[3]);
  gegl_init(nullptr, nullptr);
  if (RunMode(arguments) == GIMP_RUN_NONINTERACTIVE) {
    const Choices choices =
        routed ? ChoicesForTarget({}, image, path) : ChoicesFromArguments(arguments.subspan(5));
    Export(FlatImage(image, path), choices, path);
    return Status(GIMP_PDB_SUCCESS);
  }
  const Object<GObject> config = LoadLastValues(image);
  WriteConfig(config.get(), ChoicesForTarget(ReadConfig(config.get()), image, path));
  const FlatImage flat(image, path);
  const bool interactive = RunMode(arguments) == GIMP_RUN_INTERACTIVE;
  if (interactive && !RunDialog(config.get(), flat)) {
    return Status(GIMP_PDB_CANCEL);
  }
  Export(flat, ReadConfig(config.get()), path, interactive);
  if (interactive) {
    SaveLastValues(config.get(), image);
  }
  return Status(GIMP_PDB_SUCCESS);
}

Values RunRoute(Arguments arguments) {
  if (TargetIsBellevue(arguments[1].data.d_image, Text(arguments[3]))) {
    return RunSave(arguments, true);
  }
  // As GIMP itself would call it: with 0 for RLE and origin.
  Values with_options(arguments.begin(), arguments.end());
  with_options.insert(with_options.end(), 2, Value(GIMP_PDB_INT32, 0));
  return HandOn("file-tga-save", with_options);
}

Values Dispatch(const std::string& procedure, Arguments arguments) {
  if (procedure == kLoad.procedure) {
    return RunLoad(arguments);
  }
  if (procedure == kThumbnail.procedure) {
    return RunThumbnail(arguments);
  }
  return procedure == kSave.procedure ? RunSave(arguments, false) : RunRoute(arguments);
}

void Run(const gchar* procedure, gint argument_count, const GimpParam* arguments, gint* value_count,
         GimpParam** values) {
  // GIMP reads both after this returns.
  static Values result;
  static std::string message;
  // An error is reported once, by this procedure's caller.
  gimp_plugin_set_pdb_error_handler(GIMP_PDB_ERROR_HANDLER_PLUGIN);
  try {
    result = Dispatch(procedure, {arguments, static_cast<size_t>(argument_count)});
  } catch (const std::exception& error) {
    message = TakeString(g_utf8_make_valid(error.what(), -1));
    result = {Value(GIMP_PDB_STATUS, GIMP_PDB_EXECUTION_ERROR), {GIMP_PDB_STRING, {}}};
    result[1].data.d_string = message.data();
  }
  *value_count = static_cast<gint>(result.size());
  *values = result.data();
}

using Parameters = std::vector<GimpParamDef>;

GimpParamDef Parameter(GimpPDBArgType type, const char* name, const char* help) {
  return {type, const_cast<gchar*>(name), const_cast<gchar*>(help)};
}

GimpParamDef RunModeParameter() {
  return Parameter(GIMP_PDB_INT32, "run-mode",
                   "The run mode { RUN-INTERACTIVE (0), RUN-NONINTERACTIVE (1) }");
}

Parameters SaveParameters() {
  return {RunModeParameter(), Parameter(GIMP_PDB_IMAGE, "image", "The image to export"),
          Parameter(GIMP_PDB_DRAWABLE, "drawable", "Any drawable of the image"),
          Parameter(GIMP_PDB_STRING, "filename", "The file to write"),
          Parameter(GIMP_PDB_STRING, "raw-filename", "The name as it was entered")};
}

void Install(const Documentation& documentation, const char* label, const char* image_types,
             const Parameters& parameters, const Parameters& values) {
  gimp_install_procedure(documentation.procedure, documentation.blurb, documentation.help, kAuthors,
                         kAuthors, kYear, label, image_types, GIMP_PLUGIN,
                         static_cast<gint>(parameters.size()), static_cast<gint>(values.size()),
                         parameters.data(), values.data());
}

void InstallLoaders() {
  const GimpParamDef file = Parameter(GIMP_PDB_STRING, "filename", "The file to open");
  const GimpParamDef image = Parameter(GIMP_PDB_IMAGE, "image", "The new image");
  Install(kLoad, kFileTypeLabel, nullptr,
          {RunModeParameter(), file,
           Parameter(GIMP_PDB_STRING, "raw-filename", "The name as it was entered")},
          {image});
  gimp_register_magic_load_handler(kLoad.procedure, kExtensions, "", kMagic);
  gimp_register_file_handler_mime(kLoad.procedure, kMimeType);
  gimp_register_file_handler_priority(kLoad.procedure, kAfterGimpsOwn);

  Install(kThumbnail, nullptr, nullptr,
          {file, Parameter(GIMP_PDB_INT32, "thumb-size", "The size wanted")},
          {image, Parameter(GIMP_PDB_INT32, "image-width", "Width of the full image"),
           Parameter(GIMP_PDB_INT32, "image-height", "Height of the full image"),
           Parameter(GIMP_PDB_INT32, "image-type", "Type of the full image"),
           Parameter(GIMP_PDB_INT32, "num-layers", "Layers in the full image")});
  gimp_register_thumbnail_loader(kLoad.procedure, kThumbnail.procedure);
}

void InstallExporter() {
  const auto help = [](const char* option) {
    return std::string(bellevue_option_find(option)->help) + " 0 means the default.";
  };
  const std::string quality_help = help("quality");
  const std::string effort_help = help("effort");
  // A list, because scripts must pass every argument and a new one would break them all.
  std::string options_help = "Options as name=value, separated by spaces:";
  for (const Property& property : Properties()) {
    if (!property.dialog_only) {
      options_help += " " + property.name;
    }
  }
  Parameters parameters = SaveParameters();
  parameters.push_back(Parameter(GIMP_PDB_INT32, "quality", quality_help.c_str()));
  parameters.push_back(Parameter(GIMP_PDB_INT32, "effort", effort_help.c_str()));
  parameters.push_back(Parameter(GIMP_PDB_STRING, "options", options_help.c_str()));
  Install(kSave, kFileTypeLabel, kImageTypes, parameters, {});
  gimp_register_save_handler(kSave.procedure, kExtensions, "");
  gimp_register_file_handler_mime(kSave.procedure, kMimeType);
  gimp_register_file_handler_priority(kSave.procedure, kAfterGimpsOwn);
}

// GIMP asks once and remembers.
void Query() {
  InstallLoaders();
  InstallExporter();
}

// GIMP asks at every start, so with routing off nothing stands in front of its own exporter.
void Init() {
  if (RoutesTga()) {
    Install(kRoute, nullptr, kImageTypes, SaveParameters(), {});  // No label: not a file type.
    gimp_register_save_handler(kRoute.procedure, "tga", "");
    gimp_register_file_handler_mime(kRoute.procedure, kTgaMimeType);
    gimp_register_file_handler_priority(kRoute.procedure, kBeforeGimpsOwn);
  }
}

}  // namespace
}  // namespace bellevue::gimp

int main(int argc, char** argv) {
  static const GimpPlugInInfo info{bellevue::gimp::Init, nullptr, bellevue::gimp::Query,
                                   bellevue::gimp::Run};
  return gimp_main(&info, argc, argv);
}
