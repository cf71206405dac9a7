// The export dialog. Its controls are shared; each front end supplies the window and the sliders.
#ifndef BELLEVUE_GIMP_DIALOG_H_
#define BELLEVUE_GIMP_DIALOG_H_

#include <gtk/gtk.h>
#include <libgimp/gimp.h>

// In 2.10, the header that brings gtk_box_new to GTK 2 does not say that it is C.
extern "C" {
#include <libgimp/gimpui.h>
}

#include <utility>
#include <vector>

#include "common/choices.h"
#include "common/flat_image.h"
#include "common/preview.h"

namespace bellevue::gimp {

namespace host {

// Sliders in one group line up.
GtkWidget* NewSlider(GObject* config, const char* property, const char* label, GtkSizeGroup* group);

}  // namespace host

// The controls for a config, and the preview that follows them. Destroy it before the window that
// holds its widgets.
class Controls {
 public:
  Controls(GObject* config, const FlatImage& flat);
  Controls(const Controls&) = delete;
  Controls& operator=(const Controls&) = delete;
  ~Controls();

  [[nodiscard]] GtkWidget* widget() const { return box_; }

 private:
  static void OnChange(GObject* config, GParamSpec* changed, gpointer controls);
  void Add(GtkWidget* box, const char* property_name, const char* label = nullptr);
  void AddMetadata();
  GtkWidget* NewAdvanced();
  [[nodiscard]] bool Applies(const Property& property, const Choices& choices) const;
  void Refresh();

  GObject* config_;
  const FlatImage& flat_;
  Object<GtkSizeGroup> labels_;
  GtkWidget* box_;
  GtkWidget* file_size_;
  GtkWidget* lossy_layers_;
  std::vector<std::pair<const Property*, GtkWidget*>> controls_;
  Preview preview_;
  gulong handler_ = 0;
};

// True if the export drops none of the target's channels, or the user agrees that it may.
bool ConfirmDroppedChannels(const FlatImage& flat);

// Adds a widget to a box, at its natural size, and returns it.
GtkWidget* Pack(GtkWidget* box, GtkWidget* widget);

}  // namespace bellevue::gimp

#endif  // BELLEVUE_GIMP_DIALOG_H_
