/* The running sums of the delay search. delay.py explains them; signatures are in _correlate.pyi.
 */

#include "../../kernel.h"

#define LAGS 64
#define WIDTH 192
#define FAINTEST 1e-3f /* of the strongest recent bin; a fainter partial counts for less */
#define SILENT 1e-3f

typedef struct {
    float re, im;
} Complex;
typedef Complex Band[WIDTH];

static inline float size_of(Complex z) { return sqrtf(z.re * z.re + z.im * z.im); }

static PyObject *onset(PyObject *self, PyObject *args) {
    Py_buffer views[3];
    float strongest, weight = 0, sizes[WIDTH];
    if (!PyArg_ParseTuple(args, "y*y*fw*", &views[0], &views[1], &strongest, &views[2]))
        return NULL;
    for (int n = 0; n < 3; n++)
        if (views[n].len != sizeof(Band)) return wrong_sizes(views, 3);
    const Complex *now = views[0].buf, *before = views[1].buf;
    Complex *begun = views[2].buf;
    if (strongest < SILENT) strongest = SILENT;
    for (int bin = 0; bin < WIDTH; bin++)
        if ((sizes[bin] = size_of(now[bin])) > strongest) strongest = sizes[bin];
    for (int bin = 0; bin < WIDTH; bin++) {
        float rise = sizes[bin] - size_of(before[bin]), scale = sizes[bin] + FAINTEST * strongest;
        float share = rise > 1e-6f * SILENT ? rise / (scale * scale) : 0;
        begun[bin] = (Complex){share * now[bin].re, -share * now[bin].im};
        weight += share * sizes[bin] * share * sizes[bin];
    }
    release(views, 3);
    return Py_BuildValue("ff", strongest, weight);
}

WIDE static void add_products(Complex *restrict sums, const Complex *a, const Complex *b) {
    for (int bin = 0; bin < WIDTH; bin++) {
        sums[bin].re += a[bin].re * b[bin].re - a[bin].im * b[bin].im;
        sums[bin].im += a[bin].re * b[bin].im + a[bin].im * b[bin].re;
    }
}

static PyObject *add(PyObject *self, PyObject *args) {
    Py_buffer views[5];
    int newest;
    if (!PyArg_ParseTuple(args, "y*y*y*iw*w*", &views[0], &views[1], &views[2], &newest, &views[3],
                          &views[4]))
        return NULL;
    if (views[0].len != sizeof(Band) || COUNT(views[1], Band) != LAGS || newest < 0 ||
        COUNT(views[2], float) != LAGS || COUNT(views[3], Band) != LAGS ||
        COUNT(views[4], float) != LAGS)
        return wrong_sizes(views, 5);
    const Complex *heard = views[0].buf;
    const Band *onsets = views[1].buf;
    const float *weights = views[2].buf;
    Band phases, *products = views[3].buf;
    float *chance = views[4].buf;
    for (int bin = 0; bin < WIDTH; bin++) {
        float scale = 1 / (size_of(heard[bin]) + 1e-9f);
        phases[bin] = (Complex){scale * heard[bin].re, scale * heard[bin].im};
    }
    for (int lag = 0; lag < LAGS; lag++) {
        int row = (newest % LAGS + LAGS - lag) % LAGS;
        add_products(products[lag], phases, onsets[row]);
        chance[lag] += weights[row];
    }
    release(views, 5);
    Py_RETURN_NONE;
}

KERNEL_MODULE(_correlate, KERNEL(onset), KERNEL(add))
