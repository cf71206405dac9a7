// gexiv2, under the names of 0.14. Its 0.16 drops the "try" from those that report errors.
#ifndef BELLEVUE_GIMP_GEXIV2_NAMES_H_
#define BELLEVUE_GIMP_GEXIV2_NAMES_H_

#include <gexiv2/gexiv2.h>

#if GEXIV2_CHECK_VERSION(0, 16, 0)
#define gexiv2_metadata_try_clear_tag gexiv2_metadata_clear_tag
#define gexiv2_metadata_try_generate_xmp_packet gexiv2_metadata_generate_xmp_packet
#define gexiv2_metadata_try_get_orientation gexiv2_metadata_get_orientation
#define gexiv2_metadata_try_get_tag_string gexiv2_metadata_get_tag_string
#define gexiv2_metadata_try_set_orientation gexiv2_metadata_set_orientation
#define gexiv2_metadata_try_set_tag_long gexiv2_metadata_set_tag_long
#define gexiv2_metadata_try_set_tag_string gexiv2_metadata_set_tag_string
#endif

#endif  // BELLEVUE_GIMP_GEXIV2_NAMES_H_
