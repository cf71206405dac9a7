/* The texts and attachments that the command line and the plug-ins share, beside the texts in
 * bellevue.h. docs/metadata.md says what they mean. Numbers are decimal, with a space between. */
#ifndef BELLEVUE_KEYS_H_
#define BELLEVUE_KEYS_H_

#define BELLEVUE_TEXT_GAMMA "Gamma"
#define BELLEVUE_TEXT_CHROMATICITIES "Chromaticities"
#define BELLEVUE_TEXT_CICP "CICP"
#define BELLEVUE_TEXT_COLOR_INTEROP_ID "colorInteropID"
#define BELLEVUE_TEXT_ALPHA_EXPONENT "AlphaExponent"
#define BELLEVUE_TEXT_PIXELS_PER_METRE "PixelsPerMetre"
#define BELLEVUE_TEXT_PIXELS_PER_UNIT "PixelsPerUnit"

#define BELLEVUE_TEXT_TITLE "Title"
#define BELLEVUE_TEXT_DATE_TIME "DateTime"
#define BELLEVUE_TEXT_SOFTWARE "Software"
#define BELLEVUE_TEXT_SOFTWARE_VERSION "SoftwareVersion"
#define BELLEVUE_TEXT_JOB_NAME "JobName"
#define BELLEVUE_TEXT_JOB_TIME "JobTime"

#define BELLEVUE_TEXT_ORIGIN "oiio:Origin"
#define BELLEVUE_TEXT_DISPLAY_WINDOW "oiio:DisplayWindow"
#define BELLEVUE_TEXT_CHANNEL_NAMES "oiio:ChannelNames"
#define BELLEVUE_TEXT_ALPHA_CHANNEL "oiio:AlphaChannel"
#define BELLEVUE_TEXT_DEPTH_CHANNEL "oiio:ZChannel"
#define BELLEVUE_TEXT_OIIO_COLOR_SPACE "oiio:ColorSpace"

#define BELLEVUE_ATTRIBUTE_ACES_CONTAINER "acesImageContainerFlag"

#define BELLEVUE_ATTACHMENT_ASSUMED_COLOR_SPACE "assumed-color-space"
#define BELLEVUE_ATTACHMENT_TGA_RECORD "tga-record"
#define BELLEVUE_ATTACHMENT_PNG_CHUNKS "png-chunks"
#define BELLEVUE_ATTACHMENT_PNG_PIXEL_CHUNKS "png-pixel-chunks"

#endif /* BELLEVUE_KEYS_H_ */
