/* Bellevue: what every host does to pixels on their way to or from a file.
 *
 * Pixels, strides and errors are as in bellevue.h. These functions keep no state, and any number
 * of threads may call them at once.
 */
#ifndef BELLEVUE_PIXELS_H_
#define BELLEVUE_PIXELS_H_

#include <bellevue/bellevue.h>

/* NOLINTBEGIN(modernize-*): this header is C. */
#ifdef __cplusplus
extern "C" {
#endif

/* ---- Alpha ----------------------------------------------------------------------------------
 *
 * Both conversions work in place on `row_count` rows of `image->width` pixels, and leave an image
 * without alpha as it is. They do not consult `image->premultiplied`. */

enum {
  BELLEVUE_ROUND_NEAREST = 0,
  BELLEVUE_ROUND_DOWN = 1 /* As OpenImageIO's TGA reader does. */
};

/* Multiplies colour by alpha raised to `gamma`, which is 1 but for a host that does otherwise. */
BELLEVUE_API bellevue_status bellevue_premultiply(const bellevue_image* image, void* pixels,
                                                  ptrdiff_t stride, uint32_t row_count,
                                                  int32_t rounding, float gamma,
                                                  bellevue_error* error);

/* Divides colour by the same, to the nearest value, and leaves colour under alpha 0 as it is.
 * Premultiplying to the nearest value gives the same pixels back, unless a colour was brighter
 * than its alpha allows. `*clipped`, if not NULL, is set to 1 if one was, and otherwise to 0. */
BELLEVUE_API bellevue_status bellevue_unpremultiply(const bellevue_image* image, void* pixels,
                                                    ptrdiff_t stride, uint32_t row_count,
                                                    float gamma, int32_t* clipped,
                                                    bellevue_error* error);

/* ---- Reduced sizes ------------------------------------------------------------------------- */

enum {
  BELLEVUE_FIT_WITHIN = 0, /* Reduce until the longer side is at most `side`. */
  BELLEVUE_FIT_COVER = 1   /* Reduce while it stays at least `side`, for a host that resamples. */
};

/* Chooses the power of two by which to reduce `image`, from 1 up to `largest_scale`. That is
 * BELLEVUE_MAX_SCALE for a bellevue_view, or more for a host that halves further by itself. */
BELLEVUE_API bellevue_status bellevue_scale_to_fit(const bellevue_image* image, uint32_t side,
                                                   int32_t fit, uint32_t largest_scale,
                                                   uint32_t* scale, bellevue_error* error);

#ifdef __cplusplus
}
#endif
/* NOLINTEND(modernize-*) */

#endif /* BELLEVUE_PIXELS_H_ */
