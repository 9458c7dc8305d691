/* A Kalman filter for each frequency, over the echo's strength at TAPS delays a hop apart.

   A held note looks alike at every delay, so only a full covariance learns from it quickly and
   knows what it has not learnt. Signatures are in _kalman.pyi. */

#include "../../kernel.h"

#define TAPS 24

typedef struct { float re, im; } Complex;
typedef struct { float re[TAPS], im[TAPS]; } Taps;
typedef struct { Taps weights, covariance[TAPS]; } Filter;

/* One frequency of what was played, from row `newest` of the ring backwards. */
static void gather(Taps *played, const Complex *ring, int rows, int bins, int newest, int bin) {
    for (int tap = 0, row = newest; tap < TAPS; tap++, row = (row ? row : rows) - 1) {
        played->re[tap] = ring[row * bins + bin].re;
        played->im[tap] = ring[row * bins + bin].im;
    }
}

/* Summed in four lanes, which the compiler may not choose to do for floats. */
static Complex dot(const Taps *a, const Taps *b) {
    float re[4] = {0}, im[4] = {0};
    for (int i = 0; i < TAPS; i += 4)
        for (int n = 0; n < 4; n++) {
            re[n] += a->re[i + n] * b->re[i + n] - a->im[i + n] * b->im[i + n];
            im[n] += a->re[i + n] * b->im[i + n] + a->im[i + n] * b->re[i + n];
        }
    return (Complex){re[0] + re[1] + re[2] + re[3], im[0] + im[1] + im[2] + im[3]};
}

static void add_scaled(Taps *restrict sum, const Taps *restrict taps, float re, float im) {
    for (int i = 0; i < TAPS; i++) {
        sum->re[i] += re * taps->re[i] - im * taps->im[i];
        sum->im[i] += re * taps->im[i] + im * taps->re[i];
    }
}

/* Returns the variance that the echo had before this step. covariance[j] is column j. */
static float correct(Filter *filter, const Taps *played, Complex heard, float other,
                     const float *drift, float caution, float least) {
    Taps spread = {{0}, {0}};
    for (int j = 0; j < TAPS; j++) {
        filter->covariance[j].re[j] += drift[j];
        add_scaled(&spread, &filter->covariance[j], played->re[j], -played->im[j]);
    }
    float doubt = fmaxf(dot(played, &spread).re, 0);
    Complex echo = dot(played, &filter->weights);
    Complex error = {heard.re - echo.re, heard.im - echo.im};
    float power = fmaxf(error.re * error.re + error.im * error.im, other);
    float voice = power * power / (power + least * doubt + 1e-20f);
    float step = 1 / (1.01f * doubt + caution * voice + 1e-12f);
    add_scaled(&filter->weights, &spread, step * error.re, step * error.im);
    for (int j = 0; j < TAPS; j++)
        add_scaled(&filter->covariance[j], &spread, -step * spread.re[j], step * spread.im[j]);
    return doubt;
}

static PyObject *learn(PyObject *self, PyObject *args) {
    Py_buffer views[7];
    int newest;
    float caution, least;
    if (!PyArg_ParseTuple(args, "w*w*y*iy*y*y*y*ff", &views[0], &views[1], &views[2], &newest,
                          &views[3], &views[4], &views[5], &views[6], &caution, &least))
        return NULL;
    int bins = COUNT(views[0], Filter), rows = bins ? COUNT(views[2], Complex) / bins : 0;
    if (newest < 0 || newest >= rows || COUNT(views[1], float) != bins ||
        COUNT(views[3], Complex) != bins || COUNT(views[4], float) != bins ||
        COUNT(views[5], char) != bins || COUNT(views[6], float) != TAPS)
        return wrong_sizes(views, 7);
    Filter *filters = views[0].buf;
    float *doubt = views[1].buf;
    const Complex *heard = views[3].buf;
    const float *other = views[4].buf;
    const char *chosen = views[5].buf;

    for (int bin = 0; bin < bins; bin++) {
        if (!chosen[bin]) continue;
        Taps played;
        gather(&played, views[2].buf, rows, bins, newest, bin);
        doubt[bin] = correct(&filters[bin], &played, heard[bin], other[bin], views[6].buf, caution, least);
    }
    release(views, 7);
    Py_RETURN_NONE;
}

static PyObject *predict(PyObject *self, PyObject *args) {
    Py_buffer views[5];
    int newest;
    if (!PyArg_ParseTuple(args, "y*y*iy*w*w*", &views[0], &views[1], &newest, &views[2], &views[3],
                          &views[4]))
        return NULL;
    int bins = COUNT(views[0], Filter), rows = bins ? COUNT(views[1], Complex) / bins : 0;
    if (newest < 0 || newest >= rows || COUNT(views[2], float) != TAPS ||
        COUNT(views[3], Complex) != bins || COUNT(views[4], float) != bins)
        return wrong_sizes(views, 5);
    const Filter *filters = views[0].buf;
    const float *prior = views[2].buf;
    Complex *echo = views[3].buf;
    float *expected = views[4].buf;

    for (int bin = 0; bin < bins; bin++) {
        Taps played;
        gather(&played, views[1].buf, rows, bins, newest, bin);
        echo[bin] = dot(&played, &filters[bin].weights);
        float power = 0;
        for (int i = 0; i < TAPS; i++)
            power += prior[i] * (played.re[i] * played.re[i] + played.im[i] * played.im[i]);
        expected[bin] = power;
    }
    release(views, 5);
    Py_RETURN_NONE;
}

KERNEL_MODULE(_kalman, KERNEL(learn), KERNEL(predict))
