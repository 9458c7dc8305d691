/* What the compiled kernels share: borrowing numpy arrays, and declaring a module. */

#define Py_LIMITED_API 0x030B0000
#include <Python.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Compiled twice, and the wider version used where the processor has it. Both give the same bits.
 */
#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__)
#define WIDE __attribute__((target_clones("avx2", "default")))
#else
#define WIDE
#endif

#define COUNT(view, type) ((int)((view).len / (Py_ssize_t)sizeof(type)))

static inline void release(Py_buffer *views, int count) {
    while (count--) PyBuffer_Release(&views[count]);
}

static inline PyObject *wrong_sizes(Py_buffer *views, int count) {
    release(views, count);
    PyErr_SetString(PyExc_ValueError, "the arrays' sizes do not fit together");
    return NULL;
}

#define KERNEL_MODULE(name, ...)                                                  \
    static PyMethodDef methods[] = {__VA_ARGS__, {NULL, NULL, 0, NULL}};          \
    static PyModuleDef module = {PyModuleDef_HEAD_INIT, #name, NULL, 0, methods}; \
    PyMODINIT_FUNC PyInit_##name(void) { return PyModule_Create(&module); }
#define KERNEL(name) {#name, name, METH_VARARGS, NULL}
