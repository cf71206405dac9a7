#include "common/dialog.h"

#include <algorithm>
#include <stdexcept>
#include <string>

#include "common/shown_channels.h"

namespace bellevue::gimp {
namespace {

constexpr int kSpacing = 6;
constexpr int kWrapWidth = 480;

GtkWidget* NewColumn() { return gtk_box_new(GTK_ORIENTATION_VERTICAL, kSpacing); }

GtkWidget* NewLeftLabel(const char* text) {
  return GTK_WIDGET(g_object_new(GTK_TYPE_LABEL, "label", text, "xalign", 0.0, nullptr));
}

GtkWidget* NewLabelledRow(const char* label, GtkWidget* control, GtkSizeGroup* group) {
  GtkWidget* row = gtk_box_new(GTK_ORIENTATION_HORIZONTAL, kSpacing);
  gtk_size_group_add_widget(group, Pack(row, NewLeftLabel((std::string(label) + ":").c_str())));
  gtk_box_pack_start(GTK_BOX(row), control, TRUE, TRUE, 0);
  return row;
}

// On a slider, two values would be a switch, and thousands could not be told apart.
bool SuitsSlider(const bellevue_option& option) {
  const int32_t steps = option.maximum - option.minimum;
  return steps > 2 && steps < 1000;
}

GtkWidget* NewChoice(GObject* config, const Property& property, const char* label,
                     GtkSizeGroup* group) {
  const Object<GtkListStore> store(gtk_list_store_new(2, G_TYPE_STRING, G_TYPE_STRING));
  for (int value = 0; value <= property.option.maximum; ++value) {
    const char* name = property.option.choices[value];
    std::string shown = name;
    shown[0] = g_ascii_toupper(shown[0]);
    gtk_list_store_insert_with_values(store.get(), nullptr, value, 0, name, 1,
                                      shown == "Psnr" ? "PSNR" : shown.c_str(), -1);
  }
  GtkWidget* combo = gimp_prop_string_combo_box_new(config, property.name.c_str(),
                                                    GTK_TREE_MODEL(store.get()), 0, 1);
  return NewLabelledRow(label, combo, group);
}

GtkWidget* NewControl(GObject* config, const Property& property, const char* label,
                      GtkSizeGroup* group) {
  if (property.is_text) {
    return NewLabelledRow(label, gimp_prop_entry_new(config, property.name.c_str(), -1), group);
  }
  switch (property.option.kind) {
    case BELLEVUE_OPTION_SWITCH:
      return gimp_prop_check_button_new(config, property.name.c_str(), label);
    case BELLEVUE_OPTION_CHOICE:
      return NewChoice(config, property, label, group);
    default:
      return SuitsSlider(property.option)
                 ? host::NewSlider(config, property.name.c_str(), label, group)
                 : NewLabelledRow(
                       label, gimp_prop_spin_button_new(config, property.name.c_str(), 1, 10, 0),
                       group);
  }
}

// Returns the inside of a new frame.
GtkWidget* PackFrame(GtkWidget* box, const char* title) {
  GtkWidget* frame = gimp_frame_new(title);
  gtk_box_pack_start(GTK_BOX(box), frame, TRUE, TRUE, 0);
  GtkWidget* inside = NewColumn();
  gtk_container_add(GTK_CONTAINER(frame), inside);
  return inside;
}

}  // namespace

bool ConfirmDroppedChannels(const FlatImage& flat) {
  const std::vector<std::string> dropped = flat.DroppedChannels();
  if (dropped.empty()) {
    return true;
  }
  const Owned<GtkWidget, gtk_widget_destroy> dialog(
      gtk_message_dialog_new(nullptr, GTK_DIALOG_MODAL, GTK_MESSAGE_WARNING, GTK_BUTTONS_NONE,
                             "Drop the channels that GIMP does not show?"));
  gtk_message_dialog_format_secondary_text(
      GTK_MESSAGE_DIALOG(dialog.get()),
      "The file to be replaced has %s, which this export cannot keep: the image has changed its "
      "size or its channels, or did not come from that file.",
      ListOfNames(dropped).c_str());
  gtk_window_set_title(GTK_WINDOW(dialog.get()), "Drop Channels");
  gtk_dialog_add_buttons(GTK_DIALOG(dialog.get()), "_Cancel", GTK_RESPONSE_CANCEL, "_Drop Channels",
                         GTK_RESPONSE_OK, nullptr);
  gtk_dialog_set_default_response(GTK_DIALOG(dialog.get()), GTK_RESPONSE_CANCEL);
  gimp_window_set_transient(GTK_WINDOW(dialog.get()));
  return gtk_dialog_run(GTK_DIALOG(dialog.get())) == GTK_RESPONSE_OK;
}

GtkWidget* Pack(GtkWidget* box, GtkWidget* widget) {
  gtk_box_pack_start(GTK_BOX(box), widget, FALSE, FALSE, 0);
  return widget;
}

Controls::Controls(GObject* config, const FlatImage& flat)
    : config_(config),
      flat_(flat),
      labels_(gtk_size_group_new(GTK_SIZE_GROUP_HORIZONTAL)),
      box_(NewColumn()),
      file_size_(NewLeftLabel("")),
      lossy_layers_(NewLeftLabel("")),
      preview_(flat, [this](const std::string& text) {
        gtk_label_set_text(GTK_LABEL(file_size_), text.c_str());
      }) {
  if (const OpenedFrame* opened = flat.opened_frame()) {
    g_object_set(config, kPremultiplied, static_cast<gboolean>(opened->premultiplied()), nullptr);
  }
  Add(box_, kLossless);
  Add(box_, kLossyQuality, "_Quality");
  Add(box_, "effort", "E_ffort");
  gtk_label_set_line_wrap(GTK_LABEL(lossy_layers_), TRUE);
  gtk_widget_set_size_request(lossy_layers_, kWrapWidth, -1);
#if GTK_MAJOR_VERSION >= 3  // Or it widens the dialog. GTK 2 would stop wrapping.
  gtk_label_set_max_width_chars(GTK_LABEL(lossy_layers_), 1);
#endif
  gtk_widget_set_no_show_all(lossy_layers_, TRUE);
  if (flat.opened_frame() != nullptr && !flat.opened_frame()->channels().hidden.empty()) {
    Add(box_, kExactChannels);
  }
  Pack(box_, lossy_layers_);
  gtk_label_set_ellipsize(GTK_LABEL(file_size_), PANGO_ELLIPSIZE_END);
  gimp_label_set_attributes(GTK_LABEL(file_size_), PANGO_ATTR_STYLE, PANGO_STYLE_ITALIC, -1);
  Pack(box_, file_size_);
  Add(box_, kShowPreview);
  AddMetadata();
  Pack(box_, NewAdvanced());
  gtk_widget_show_all(box_);

  handler_ = g_signal_connect(config, "notify", G_CALLBACK(OnChange), this);
  Refresh();
}

Controls::~Controls() { g_signal_handler_disconnect(config_, handler_); }

void Controls::Add(GtkWidget* box, const char* property_name, const char* label) {
  const Property& property =
      *std::find_if(Properties().begin(), Properties().end(),
                    [&](const Property& each) { return each.name == property_name; });
  GtkWidget* control = NewControl(config_, property,
                                  label != nullptr ? label : property.option.label, labels_.get());
  controls_.emplace_back(&property, Pack(box, control));
}

void Controls::AddMetadata() {
  GtkWidget* row =
      Pack(PackFrame(box_, "Metadata"), gtk_box_new(GTK_ORIENTATION_HORIZONTAL, kSpacing));
  gtk_box_set_homogeneous(GTK_BOX(row), TRUE);
  for (const auto& [upper, lower] :
       {std::pair(kIncludeExif, kIncludeColorProfile), std::pair(kIncludeXmp, kIncludeComment)}) {
    GtkWidget* column = NewColumn();
    gtk_box_pack_start(GTK_BOX(row), column, TRUE, TRUE, 0);
    Add(column, upper);
    Add(column, lower);
  }
}

GtkWidget* Controls::NewAdvanced() {
  GtkWidget* expander = gtk_expander_new_with_mnemonic("<b>_Advanced Options</b>");
  gtk_expander_set_use_markup(GTK_EXPANDER(expander), TRUE);
  GtkWidget* column = NewColumn();
  gtk_container_set_border_width(GTK_CONTAINER(column), kSpacing);
  gtk_container_add(GTK_CONTAINER(expander), column);
  Add(column, "profile");
  Add(column, kPremultiplied);

  // Side by side, so that the dialog fits a small screen.
  GtkWidget* row = Pack(column, gtk_box_new(GTK_ORIENTATION_HORIZONTAL, 2 * kSpacing));
  GtkWidget* modern = PackFrame(row, "Modern profile");
  GtkWidget* classic = PackFrame(row, "Classic profile (8 bits)");
  for (const Property& property : Properties()) {
    const auto shows_it = [&](const auto& control) { return control.first == &property; };
    if (property.name != "quality" && std::none_of(controls_.begin(), controls_.end(), shows_it)) {
      const int32_t profile = property.option.profile;
      Add(profile == BELLEVUE_PROFILE_CLASSIC  ? classic
          : profile == BELLEVUE_PROFILE_MODERN ? modern
                                               : column,
          property.name.c_str());
    }
  }
  // Settings that override the ones in view must be in view too.
  const Settings settings = ReadConfig(config_).settings;
  const bool overriding = settings.profile != BELLEVUE_PROFILE_MODERN || settings.max_error != 0 ||
                          settings.discard_hidden != 0;
  gtk_expander_set_expanded(GTK_EXPANDER(expander), static_cast<gboolean>(overriding));
  return expander;
}

bool Controls::Applies(const Property& property, const Choices& choices) const {
  const std::string& name = property.name;
  const Settings& settings = choices.settings;
  const int32_t profile = name == kLossless ? BELLEVUE_PROFILE_MODERN : property.option.profile;
  const bool needs_quality = name == kLossyQuality || name == "tune";
  const bool needs_lossy =
      needs_quality || name == "lossy-alpha" || name == kMaxError || name == kExactChannels;
  const bool needs_alpha =
      name == kPremultiplied || name == "lossy-alpha" || name == kDiscardHidden;
  const bool fixed = name == kPremultiplied && flat_.opened_frame() != nullptr;
  return (profile < 0 || profile == settings.profile) && (flat_.has_alpha() || !needs_alpha) &&
         !fixed && !(needs_lossy && ShowsAsLossless(settings)) &&
         !(needs_quality && settings.max_error != 0);
}

void Controls::Refresh() {
  const Choices choices = ReadConfig(config_);
  for (const auto& [property, control] : controls_) {
    gtk_widget_set_sensitive(control, static_cast<gboolean>(Applies(*property, choices)));
  }
  std::string lossy;
  try {
    lossy = flat_.LossyLayersLine(choices);
  } catch (const std::runtime_error&) {
    lossy.clear();  // The preview meets the same, and says what it is.
  }
  gtk_label_set_text(GTK_LABEL(lossy_layers_), lossy.c_str());
  gtk_widget_set_visible(lossy_layers_, static_cast<gboolean>(!lossy.empty()));
  gboolean on_canvas = FALSE;
  g_object_get(config_, kShowPreview, &on_canvas, nullptr);
  preview_.Request(choices, on_canvas != 0);
}

void Controls::OnChange(GObject* config, GParamSpec* changed, gpointer controls) {
  const std::string name = g_param_spec_get_name(changed);
  if (name == kLossless || name == kLossyQuality || name == kMaxError) {
    gboolean lossless = TRUE;
    gint quality = 0;
    g_object_get(config, kLossless, &lossless, kLossyQuality, &quality, nullptr);
    g_object_set(config, "quality", lossless != 0 ? kLosslessQuality : quality, nullptr);
    if (name == kLossless && lossless != 0) {
      g_object_set(config, kMaxError, 0, nullptr);
    }
  }
  static_cast<Controls*>(controls)->Refresh();
}

}  // namespace bellevue::gimp
