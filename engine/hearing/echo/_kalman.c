/* A Kalman filter for each frequency, over the echo's strength at TAPS delays a hop apart.

   A held note looks alike at every delay, so only a full covariance learns from it quickly and
   knows what it has not learnt. Signatures are in _kalman.pyi. */

#include "../../kernel.h"

#define BINS 321
#define TAPS 24

#define MOST_BINS 40        /* learnt in a hop, which bounds its cost */
#define CAUTION 4.0f        /* frames overlap and a voice is no white noise, so each tells less */
#define DRIFT 1e-5f         /* of the prior, in each step: the room changes as the singer moves */
#define SURPRISE_DRIFT 0.1f /* of an error that no singer accounts for */
#define UNSURPRISING 0.05f  /* of the echo: what distortion and a long reverberation leave */
#define SMOOTHING 0.15f
#define GAIN_INERTIA 1000.0f
#define SHIFT_INERTIA 150.0f
#define SLIDE 0.01f /* the share of each correction of the shift that is expected to go on */
#define SHARE_OF_PRIOR 0.4f /* that the learnt echo should be: the prior errs on the loud side */
#define REBALANCING 0.004f  /* every eighth hop */
#define RINGING 0.87f       /* in power, each hop: a room that takes a second to fall silent */
#define MARGIN 2.0f         /* over the prior, since a room favours some frequencies */
#define DISTORTION 1e-4f    /* of the whole echo, which a small loudspeaker puts in any bin */
#define LOWEST_VOICE_BIN 3

typedef struct {
    float re, im;
} Complex;
typedef struct {
    float re[TAPS], im[TAPS];
} Taps;
typedef Complex Spectrum[BINS];

typedef struct {
    float prior[TAPS];
    float gain;         /* of all frequencies at once, as when the volume is turned */
    float shift, slide; /* in samples, and samples a hop: two devices' clocks run apart */
    Spectrum weights[TAPS], turn, echo;
    float expected[BINS]; /* the echo's power, by the prior alone */
    float ringing[BINS];  /* the same, lingering */
    float error[BINS];    /* the recent power of all else that is heard */
    Taps covariance[BINS][TAPS];
} Path;

/* What was played: a ring of spectra, read from row `newest` backwards. */
typedef struct {
    const Spectrum *rows;
    int count, newest;
} Past;

static inline const Complex *at_tap(Past past, int tap) {
    int row = past.newest - tap;
    return past.rows[row < 0 ? row + past.count : row];
}

static inline float power_of(Complex z) { return z.re * z.re + z.im * z.im; }
static inline float larger(float a, float b) { return a > b ? a : b; }
static inline Complex conjugate(Complex z) { return (Complex){z.re, -z.im}; }
static inline Complex times(Complex a, Complex b) {
    return (Complex){a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re};
}

static inline void add_scaled(Taps *restrict sum, const Taps *restrict taps, float re, float im) {
#pragma GCC unroll 1
    for (int i = 0; i < TAPS; i++) {
        sum->re[i] += re * taps->re[i] - im * taps->im[i];
        sum->im[i] += re * taps->im[i] + im * taps->re[i];
    }
}

WIDE static void foresee(Path *restrict path, Past past) {
    memset(path->echo, 0, sizeof path->echo);
    memset(path->expected, 0, sizeof path->expected);
    for (int tap = 0; tap < TAPS; tap++) {
        const Complex *restrict played = at_tap(past, tap);
        for (int bin = 0; bin < BINS; bin++) {
            Complex part = times(played[bin], path->weights[tap][bin]);
            path->echo[bin].re += part.re;
            path->echo[bin].im += part.im;
            path->expected[bin] += path->prior[tap] * power_of(played[bin]);
        }
    }
}

/* The Kalman step. An error far beyond the filter's own doubt is the singer, and teaches little;
   but when the piano is alone it means that the room has changed, and the doubt grows. */
WIDE static void correct(Path *path, Past past, int bin, Complex error, float other, int alone) {
    Taps *columns = path->covariance[bin], spread = {{0}, {0}};
    Complex played[TAPS];
    for (int j = 0; j < TAPS; j++) played[j] = at_tap(past, j)[bin];
    for (int j = 0; j < TAPS; j++) add_scaled(&spread, &columns[j], played[j].re, -played[j].im);
    float doubt = 0;
    for (int j = 0; j < TAPS; j++)
        doubt += played[j].re * spread.re[j] - played[j].im * spread.im[j];
    doubt = larger(doubt, 0);
    float voice = other * (other / (other + doubt));
    float step = 1 / (1.01f * doubt + CAUTION * voice + 1e-12f);
    for (int j = 0; j < TAPS; j++) {
        Complex pull = {step * spread.re[j], step * spread.im[j]}, change = times(pull, error);
        path->weights[j][bin].re += change.re;
        path->weights[j][bin].im += change.im;
        add_scaled(&columns[j], &spread, -pull.re, pull.im);
    }
    float surprise =
        alone ? fminf(larger((other - doubt) / path->ringing[bin] - UNSURPRISING, 0), 1) : 0;
    float forgotten = DRIFT + SURPRISE_DRIFT * surprise; /* back towards the prior */
    for (int j = 0; j < TAPS; j++) {
        columns[j].re[j] += forgotten * larger(path->prior[j] - columns[j].re[j], 0);
        path->weights[j][bin].re *= 1 - forgotten / 2;
        path->weights[j][bin].im *= 1 - forgotten / 2;
    }
}

/* Neighbouring frames overlap, so odd and even bins take turns: the strongest that can be heard. */
static int choose(const Path *path, const float *other, int parity, int *chosen) {
    int count = 0;
    for (int bin = parity; bin < BINS; bin += 2) {
        float worth = path->expected[bin];
        if (worth <= larger(0.01f * other[bin], 1e-9f)) continue;
        if (count == MOST_BINS && worth <= path->expected[chosen[count - 1]]) continue;
        int place = count < MOST_BINS ? count++ : count - 1;
        for (; place && path->expected[chosen[place - 1]] < worth; place--)
            chosen[place] = chosen[place - 1];
        chosen[place] = bin;
    }
    return count;
}

static void set_turn(Path *path) {
    double angle = path->shift * M_PI / (BINS - 1), step_re = cos(angle), step_im = sin(angle);
    double re = path->gain, im = 0;
    for (int bin = 0; bin < BINS; bin++) {
        path->turn[bin] = (Complex){re, im};
        double next = re * step_re - im * step_im;
        im = re * step_im + im * step_re;
        re = next;
    }
}

/* What all frequencies share is followed far faster than each could learn it. */
static void track(Path *path, const Complex *error, const float *other) {
    float louder = 0, loud_firmness = GAIN_INERTIA, earlier = 0, time_firmness = SHIFT_INERTIA;
    for (int bin = 0; bin < BINS; bin++) {
        Complex pull = times(error[bin], conjugate(path->echo[bin]));
        float weight = 1 / other[bin], radians = bin * (float)(M_PI / (BINS - 1));
        float firmness = weight * power_of(path->echo[bin]);
        louder += weight * pull.re;
        loud_firmness += firmness;
        earlier += weight * pull.im * radians;
        time_firmness += firmness * radians * radians;
    }
    float step = earlier / time_firmness;
    path->gain *= 1 + louder / loud_firmness;
    path->slide += SLIDE * step;
    path->shift += step + path->slide;
    set_turn(path);
}

/* Larger weights with a smaller gain give the same echo, so the two would wander. This keeps the
   weights as large as the prior expects, and so mends a prior that was guessed badly. */
WIDE static void rebalance(Path *path) {
    float learnt = 1e-12f, wanted = 0;
    for (int bin = 0; bin < BINS; bin++) {
        learnt += power_of(path->echo[bin]);
        wanted += SHARE_OF_PRIOR * path->expected[bin];
    }
    float scale = 1 + REBALANCING * (wanted - learnt) / (wanted + learnt);
    path->gain /= scale;
    for (int tap = 0; tap < TAPS; tap++)
        for (int bin = 0; bin < BINS; bin++) {
            path->weights[tap][bin].re *= scale;
            path->weights[tap][bin].im *= scale;
        }
}

/* Returns the power that no echo could account for, as a share of the echo's. */
WIDE static float learn_from(Path *path, Past past, const Complex *heard, int alone) {
    Complex error[BINS];
    float other[BINS], undo = 1 / (path->gain * path->gain), all = 1e-12f, foreign = 0;
    for (int bin = 0; bin < BINS; bin++) {
        Complex level = times(heard[bin], conjugate(path->turn[bin]));
        error[bin].re = undo * level.re - path->echo[bin].re;
        error[bin].im = undo * level.im - path->echo[bin].im;
        float power = power_of(error[bin]) + 1e-12f;
        path->error[bin] += SMOOTHING * (power - path->error[bin]);
        other[bin] = larger(path->error[bin], power);
        path->ringing[bin] = larger(path->expected[bin] + 1e-20f, RINGING * path->ringing[bin]);
    }
    for (int bin = 0; bin < BINS; bin++) all += path->ringing[bin];
    for (int bin = LOWEST_VOICE_BIN; bin < BINS; bin++)
        foreign += larger(power_of(error[bin]) - MARGIN * path->ringing[bin] - DISTORTION * all, 0);
    int chosen[MOST_BINS], count = choose(path, other, past.newest % 2, chosen);
    if (count && past.newest % 8 == 0) rebalance(path);
    while (count--) {
        int bin = chosen[count];
        correct(path, past, bin, error[bin], other[bin], alone);
    }
    track(path, error, other);
    return foreign / all;
}

static PyObject *new_path(PyObject *self, PyObject *args) {
    Py_buffer prior;
    if (!PyArg_ParseTuple(args, "y*", &prior)) return NULL;
    if (COUNT(prior, float) != TAPS) return wrong_sizes(&prior, 1);
    PyObject *memory = PyByteArray_FromStringAndSize(NULL, sizeof(Path));
    if (memory) {
        Path *path = memset(PyByteArray_AsString(memory), 0, sizeof(Path));
        memcpy(path->prior, prior.buf, sizeof path->prior);
        path->gain = 1;
        set_turn(path);
        for (int bin = 0; bin < BINS; bin++)
            for (int j = 0; j < TAPS; j++) path->covariance[bin][j].re[j] = path->prior[j];
    }
    release(&prior, 1);
    return memory;
}

/* `views` are a path, a ring and one spectrum. */
static int fits(const Py_buffer *views, Past *past) {
    past->rows = views[1].buf;
    past->count = COUNT(views[1], Spectrum);
    return views[0].len == sizeof(Path) && views[2].len == sizeof(Spectrum) &&
           past->count >= TAPS && past->newest >= 0 && past->newest < past->count;
}

static PyObject *predict(PyObject *self, PyObject *args) {
    Py_buffer views[3];
    Past past;
    if (!PyArg_ParseTuple(args, "w*y*iw*", &views[0], &views[1], &past.newest, &views[2]))
        return NULL;
    if (!fits(views, &past)) return wrong_sizes(views, 3);
    Path *path = views[0].buf;
    Complex *echo = views[2].buf;
    foresee(path, past);
    for (int bin = 0; bin < BINS; bin++) echo[bin] = times(path->echo[bin], path->turn[bin]);
    release(views, 3);
    Py_RETURN_NONE;
}

static PyObject *learn(PyObject *self, PyObject *args) {
    Py_buffer views[3];
    Past past;
    int alone;
    if (!PyArg_ParseTuple(args, "w*y*iy*p", &views[0], &views[1], &past.newest, &views[2], &alone))
        return NULL;
    if (!fits(views, &past)) return wrong_sizes(views, 3);
    Path *path = views[0].buf;
    float foreign = learn_from(path, past, views[2].buf, alone), gain = path->gain,
          shift = path->shift;
    release(views, 3);
    return Py_BuildValue("fff", foreign, gain, shift);
}

KERNEL_MODULE(_kalman, KERNEL(new_path), KERNEL(predict), KERNEL(learn))
