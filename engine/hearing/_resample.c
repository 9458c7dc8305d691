/* The inner loop of resample.py. The signature is in _resample.pyi. */

#include "../kernel.h"

#define LANES 8 /* separate sums, so that the compiler may use vector instructions */

static PyObject *filter(PyObject *self, PyObject *args) {
    Py_buffer views[3];
    int taps, up, down, offset;
    if (!PyArg_ParseTuple(args, "y*y*w*iiii", views, views + 1, views + 2, &taps, &up, &down,
                          &offset))
        return NULL;
    long long count = COUNT(views[2], float);
    if (taps < LANES || taps % LANES || up < 1 || down < 1 || offset < 0 ||
        COUNT(views[1], float) < taps ||
        (count && (offset + (count - 1) * down) / up + taps > COUNT(views[0], float)))
        return wrong_sizes(views, 3);
    long long phases = COUNT(views[1], float) / taps;
    float *output = views[2].buf;

    for (long long n = 0, place = offset; n < count; n++, place += down) {
        const float *window = (float *)views[0].buf + place / up;
        const float *weights = (float *)views[1].buf + place % up * phases / up * taps;
        float sums[LANES] = {0}, sum = 0;
        for (int tap = 0; tap < taps; tap += LANES)
            for (int lane = 0; lane < LANES; lane++)
                sums[lane] += window[tap + lane] * weights[tap + lane];
        for (int lane = 0; lane < LANES; lane++) sum += sums[lane];
        output[n] = sum;
    }
    release(views, 3);
    Py_RETURN_NONE;
}

KERNEL_MODULE(_resample, KERNEL(filter))
