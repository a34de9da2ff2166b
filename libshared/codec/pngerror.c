#include "codec/pngerror.h"

static void take_error(png_structp png, png_const_charp message)
{
    error_set(png_get_error_ptr(png), "the PNG is damaged: %s", message);
    png_longjmp(png, 1);
}

static void drop_warning(png_structp png, png_const_charp message)
{
    (void)png;
    (void)message;
}

png_structp png_reader_create(struct error *err)
{
    return png_create_read_struct(PNG_LIBPNG_VER_STRING, err, take_error, drop_warning);
}
