/* The two loops of hearing that run for every sample. Signatures are in _pitch.pyi. */

#include "../kernel.h"

#define MOST_LAG 256    /* 62 Hz at 16 kHz */
#define LEAST_LAG 10    /* 1600 Hz */
#define COMPARED 320    /* the newest 20 ms */
#define DIP_MARGIN 0.1f /* the shortest period wins unless a longer one is this much better */
#define LOUDEST 4.0f

/* Second-order Butterworth high-pass at 70 Hz: takes out offset, rumble and some hum. */
static const double GAIN = 0.980750, FEEDBACK_1 = 1.961130, FEEDBACK_2 = -0.961871;

static PyObject *append(PyObject *self, PyObject *args) {
    Py_buffer views[3];
    if (!PyArg_ParseTuple(args, "w*y*w*", &views[0], &views[1], &views[2])) return NULL;
    int size = COUNT(views[0], float), count = COUNT(views[1], float);
    if (count < 1 || count > size || COUNT(views[2], double) != 2) return wrong_sizes(views, 3);
    float *window = views[0].buf;
    const float *hop = views[1].buf;
    double *memory = views[2].buf, power = 0;

    memmove(window, window + count, (size - count) * sizeof(float));
    for (int i = 0; i < count; i++) {
        double in = fabsf(hop[i]) <= LOUDEST ? GAIN * hop[i] : 0; /* NaN fails the test too */
        double out = in + memory[0];
        if (fabs(out) < 1e-12) out = 0; /* a tail of subnormal numbers is slow */
        memory[0] = memory[1] - 2 * in + FEEDBACK_1 * out;
        memory[1] = in + FEEDBACK_2 * out;
        window[size - count + i] = (float)out;
        power += out * out;
    }
    release(views, 3);
    return PyFloat_FromDouble(power / count);
}

/* YIN (de Cheveigne and Kawahara 2002), looking back from the newest sample. */
WIDE static PyObject *period(PyObject *self, PyObject *args) {
    Py_buffer view;
    if (!PyArg_ParseTuple(args, "y*", &view)) return NULL;
    if (COUNT(view, float) < COMPARED + MOST_LAG) return wrong_sizes(&view, 1);
    const float *newest = (float *)view.buf + COUNT(view, float) - 1;
    float past[COMPARED + MOST_LAG], difference[MOST_LAG] = {0}, normalised[MOST_LAG];
    for (int i = 0; i < COMPARED + MOST_LAG; i++) past[i] = newest[-i];
    release(&view, 1);

    for (int i = 0; i < COMPARED; i += 2)
        for (int lag = 0; lag < MOST_LAG; lag++) {
            float a = past[i] - past[i + lag], b = past[i + 1] - past[i + 1 + lag];
            difference[lag] += a * a + b * b;
        }
    float total = 0, deepest = 1;
    for (int lag = 1; lag < MOST_LAG; lag++) {
        total += difference[lag];
        normalised[lag] = total > 0 ? difference[lag] * lag / total : 1;
        if (lag >= LEAST_LAG && normalised[lag] < deepest) deepest = normalised[lag];
    }
    for (int lag = LEAST_LAG; lag < MOST_LAG - 1; lag++) {
        float before = difference[lag - 1], here = difference[lag], after = difference[lag + 1];
        if (here >= before || here > after) continue;
        float shift = 0.5f * (before - after) / (before - 2 * here + after);
        float depth = normalised[lag] * (1 - 0.25f * (before - after) * shift / (here + 1e-30f));
        if (depth < deepest + DIP_MARGIN)
            return Py_BuildValue("dd", lag + shift, fmin(1, fmax(0, 1 - depth)));
    }
    return Py_BuildValue("dd", (double)MOST_LAG, 0.0);
}

KERNEL_MODULE(_pitch, KERNEL(append), KERNEL(period))
