/* Bellevue: what every host asks about an image's channels. Errors are as in bellevue.h.
 *
 * A layer is the channels whose names agree up to the last dot, as "diffuse.R" and "diffuse.G" do.
 *
 * A list of names has commas between its items, and spaces around an item do not count. An item is
 * the name of a channel; or else that of a layer, which stands for its channels and for the layers
 * within it; or else a pattern for channels and layers, where * stands for any characters and ? for
 * one. A list that is a name as a whole is that name, commas and all.
 *
 * Roles may be BELLEVUE_ROLE_BY_NAME throughout.
 */
#ifndef BELLEVUE_CHANNELS_H_
#define BELLEVUE_CHANNELS_H_

#include <bellevue/bellevue.h>

/* NOLINTBEGIN(modernize-*): this header is C. */
#ifdef __cplusplus
extern "C" {
#endif

/* Puts the numbers of the channels that `names` lists in `matches`, which has room for all of the
 * image's: each once, in the order of the list. An item that names nothing is an error. */
BELLEVUE_API bellevue_status bellevue_match_channels(const bellevue_frame* image, const char* names,
                                                     uint32_t* matches, uint32_t* match_count,
                                                     bellevue_error* error);

/* Picks what to show: one channel for grey or three for red, green and blue, and then their alpha
 * if they have one. So `*count` is 1 to 4. They come from the list `names`, or from the main
 * picture if that is NULL or empty: the colour without a prefix, or else a layer such as
 * "Combined", "beauty" or "rgba", or else the first layer of colour, or else of data. The channels
 * of a layer go by their names, and those that are listed one by one go by the list. */
BELLEVUE_API bellevue_status bellevue_pick_picture(const bellevue_frame* image, const char* names,
                                                   uint32_t picked[4], uint32_t* count,
                                                   bellevue_error* error);

/* For each channel, the number of the alpha that goes with it, or -1. Only colour has one. */
BELLEVUE_API bellevue_status bellevue_find_alphas(const bellevue_frame* image, int32_t* alphas,
                                                  bellevue_error* error);

/* For each channel, 1 if it holds IDs, which may be picked but never averaged, and otherwise 0. */
BELLEVUE_API bellevue_status bellevue_find_ids(const bellevue_frame* image, int32_t* ids,
                                               bellevue_error* error);

/* For each channel, 1 if the settings' quality or max_error may change it, and otherwise 0. */
BELLEVUE_API bellevue_status bellevue_find_lossy(const bellevue_frame* image,
                                                 const bellevue_settings* settings, int32_t* lossy,
                                                 bellevue_error* error);

/* Gives the role of data to the layers that the file's metadata declares to be Cryptomatte's.
 * `attributes` is the attachment of attributes.h, and may be empty. */
BELLEVUE_API bellevue_status bellevue_mark_cryptomatte(bellevue_channel* channels, uint32_t count,
                                                       const bellevue_metadata* metadata,
                                                       bellevue_bytes attributes,
                                                       bellevue_error* error);

#ifdef __cplusplus
}
#endif
/* NOLINTEND(modernize-*) */

#endif /* BELLEVUE_CHANNELS_H_ */
