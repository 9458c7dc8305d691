/* One hop of the network that network.py describes. */

#include "../../kernel.h"

#define WIDTH 64

static inline void add_product(float *restrict sum, const float *in, const float *rows, int size) {
    for (int i = 0; i < WIDTH; i += 4, rows += 4 * size)
        for (int j = 0; j < size; j++)
            sum[j] += in[i] * rows[j] + in[i + 1] * rows[size + j] +
                      in[i + 2] * rows[2 * size + j] + in[i + 3] * rows[3 * size + j];
}

static void softmax(float *values, int count) {
    float most = values[0], total = 0;
    for (int i = 1; i < count; i++) most = values[i] > most ? values[i] : most;
    for (int i = 0; i < count; i++) total += values[i] = expf(values[i] - most);
    for (int i = 0; i < count; i++) values[i] /= total;
}

WIDE static PyObject *step(PyObject *self, PyObject *args) {
    Py_buffer v[7];
    long long hop;
    if (!PyArg_ParseTuple(args, "y*y*y*y*w*y*w*L", v, v + 1, v + 2, v + 3, v + 4, v + 5, v + 6,
                          &hop))
        return NULL;
    const float *layer = v[0].buf, *head = v[2].buf;
    const int *look_back = v[1].buf, *group_ends = v[3].buf;
    float *past = v[4].buf, *output = v[6].buf;
    int layers = COUNT(v[1], int), outputs = COUNT(v[6], float), remembered = 0;
    for (int n = 0; n < layers; n++) remembered += look_back[n];
    if (COUNT(v[0], float) != layers * (2 * WIDTH + 1) * WIDTH || COUNT(v[5], float) > WIDTH ||
        COUNT(v[2], float) != (WIDTH + 1) * outputs || COUNT(v[4], float) != remembered * WIDTH)
        return wrong_sizes(v, 7);

    float state[WIDTH] = {0}, sum[WIDTH];
    memcpy(state, v[5].buf, v[5].len);
    for (int n = 0; n < layers; n++) {
        float *then = past + hop % look_back[n] * WIDTH;
        memcpy(sum, layer + 2 * WIDTH * WIDTH, sizeof sum);
        add_product(sum, state, layer, WIDTH);
        add_product(sum, then, layer + WIDTH * WIDTH, WIDTH);
        memcpy(then, state, sizeof state);
        /* The first layer replaces the features; the others add to what is there. */
        for (int j = 0; j < WIDTH; j++) state[j] = (n ? state[j] : 0) + (sum[j] > 0 ? sum[j] : 0);
        past += look_back[n] * WIDTH;
        layer += (2 * WIDTH + 1) * WIDTH;
    }
    memcpy(output, head + WIDTH * outputs, v[6].len);
    add_product(output, state, head, outputs);
    for (int group = 0, start = 0; group < COUNT(v[3], int); start = group_ends[group++])
        softmax(output + start, group_ends[group] - start);
    release(v, 7);
    Py_RETURN_NONE;
}

KERNEL_MODULE(_network, KERNEL(step))
