/* For applications that link the OpenImageIO plug-in (pkg-config bellevue-oiio). */
#ifndef BELLEVUE_OIIO_H_
#define BELLEVUE_OIIO_H_

#if !defined(_WIN32)
#define BELLEVUE_OIIO_API __attribute__((visibility("default")))
#elif defined(bellevue_oiio_EXPORTS)
#define BELLEVUE_OIIO_API __declspec(dllexport)
#else
#define BELLEVUE_OIIO_API __declspec(dllimport)
#endif

#ifdef __cplusplus
extern "C" {
#endif

/* Registers the format "bellevue" and routes ".tga" as the bellevue-oiio launcher does: a TGA is
 * written as Bellevue if its "compression" is "bellevue" or "bellevue:Q", and read as what it is.
 *
 * Call it before the first use of OpenImageIO; further calls do no harm. Returns 1 if ".tga" is
 * routed, or 0 if OpenImageIO had already given it to its own TGA code. The format is registered
 * either way. */
BELLEVUE_OIIO_API int bellevue_oiio_route_tga(void);

#ifdef __cplusplus
}
#endif

#endif /* BELLEVUE_OIIO_H_ */
