/* Bellevue: encoding towards a file size or a PSNR. Pixels and errors are as in bellevue.h. */
#ifndef BELLEVUE_SEARCH_H_
#define BELLEVUE_SEARCH_H_

#include <bellevue/bellevue.h>

/* NOLINTBEGIN(modernize-*): this header is C. */
#ifdef __cplusplus
extern "C" {
#endif

/* Gives a trial's encoder its attachments, and returns the first failure or BELLEVUE_OK. */
typedef bellevue_status (*bellevue_attach_fn)(void* user, bellevue_encoder* encoder,
                                              bellevue_error* error);

/* Exactly one of `max_bytes` and `min_psnr` is above 0. */
typedef struct bellevue_target {
  size_t struct_size;
  uint64_t max_bytes; /* Find the best file that is no larger, its metadata included. */
  double min_psnr;    /* Find the smallest that reaches this, in dB on unrounded BT.601 luma. */
  bellevue_attach_fn attach; /* May be NULL. */
  void* attach_user;
} bellevue_target;

/* As bellevue_encode, but chooses the quality, or the classic profile's quantizer, by up to ten
 * trials. The other settings are used as given, and bellevue_probe tells what was chosen. A target
 * out of reach is a BELLEVUE_ERROR_ARGUMENT, whose sentence gives the nearest figure. */
BELLEVUE_API bellevue_status
bellevue_encode_to_target(const bellevue_image* image, const void* pixels, ptrdiff_t stride,
                          const bellevue_target* target, const bellevue_settings* settings,
                          const bellevue_metadata* metadata, const bellevue_context* context,
                          uint8_t** file, size_t* file_size, bellevue_error* error);

/* The same for a frame. Its luma is that of the main picture, with a peak of 1. Half and float are
 * compared after the curve of OpenEXR's DWA: x^(1/2.2) up to 1, and ln(x)/2.2 + 1 above. */
BELLEVUE_API bellevue_status
bellevue_encode_frame_to_target(const bellevue_frame* frame, const void* pixels, ptrdiff_t stride,
                                const bellevue_target* target, const bellevue_settings* settings,
                                const bellevue_metadata* metadata, const bellevue_context* context,
                                uint8_t** file, size_t* file_size, bellevue_error* error);

#ifdef __cplusplus
}
#endif
/* NOLINTEND(modernize-*) */

#endif /* BELLEVUE_SEARCH_H_ */
