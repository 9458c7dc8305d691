/* Levels of a block. The audio thread wakes to cold caches, in which numpy's reductions cost many
   times the work that they do. Signatures are in _levels.pyi. */

#include "../kernel.h"

static PyObject *peak(PyObject *self, PyObject *args) {
    Py_buffer view;
    if (!PyArg_ParseTuple(args, "y*", &view)) return NULL;
    const float *samples = view.buf;
    float most = 0;
    for (int n = 0; n < COUNT(view, float); n++)
        if (!(fabsf(samples[n]) <= most)) most = isnan(samples[n]) ? INFINITY : fabsf(samples[n]);
    release(&view, 1);
    return PyFloat_FromDouble(most);
}

static PyObject *add_energy(PyObject *self, PyObject *args) {
    Py_buffer views[2];
    if (!PyArg_ParseTuple(args, "y*w*", views, views + 1)) return NULL;
    int count = COUNT(views[0], float), channels = COUNT(views[1], double);
    if (!channels || count % channels) return wrong_sizes(views, 2);
    const float *samples = views[0].buf;
    double *energy = views[1].buf;
    for (int channel = 0; channel < channels; channel++)
        for (int n = channel; n < count; n += channels)
            energy[channel] += (double)samples[n] * samples[n];
    release(views, 2);
    Py_RETURN_NONE;
}

KERNEL_MODULE(_levels, KERNEL(peak), KERNEL(add_energy))
