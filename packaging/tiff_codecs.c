/* Lets the portable GDAL for Linux read GeoTIFFs that are packed with ZSTD or LERC.
 *
 * The libtiff within that GDAL lacks both codecs. The one that comes with PROJ has them, and lends them here.
 * It cannot replace the other as a whole, because it expects another libjpeg than the one that GDAL exports.
 * A codec works on libtiff's private structures, so pack.py makes sure that the two are of one version.
 */

#include <dlfcn.h>
#include <stddef.h>
#include <tiffio.h>

__attribute__((constructor)) static void lend_codecs(void) {
    /* pack.py defines LENDER as the name of the library's file. */
    void *lender = dlopen(LENDER, RTLD_NOW);
    const TIFFCodec *(*find_codec)(uint16_t) = lender ? dlsym(lender, "TIFFFindCODEC") : NULL;
    const uint16_t schemes[] = {COMPRESSION_ZSTD, COMPRESSION_LERC};
    for (size_t index = 0; find_codec && index < sizeof schemes / sizeof *schemes; index++) {
        const TIFFCodec *codec = find_codec(schemes[index]);
        if (codec) {
            TIFFRegisterCODEC(codec->scheme, codec->name, codec->init);
        }
    }
}
