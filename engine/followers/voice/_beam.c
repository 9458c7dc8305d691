/* A beam of hypotheses about the singer, moved on a hop at a time. Signatures are in _beam.pyi. */

#include "../../kernel.h"

#include "beam.h"
#include "timing.h"
#include "evidence.h"
#include "moves.h"
#include "verdict.h"

#define OWN_VOWEL_SHARE 0.5f /* before this singer's vowels are known */
#define BREATH_HOPS 15

static Verdict take_hop(Beam *beam, const Line *line, const Heard *heard, float midi,
                        float entered) {
    Evidence evidence = gather_evidence(beam, heard, midi);
    beam->hop++;
    beam->silence = evidence.singing < 0.5f ? beam->silence + 1 : 0;
    if (beam->silence > BREATH_HOPS) beam->breath_ended = beam->hop;

    advance(beam, line, &evidence, heard);
    stop(beam, line);
    for (int n = 0; n < beam->count; n++)
        hear(&beam->p, beam->all + n, line->notes + beam->all[n].note, &evidence, heard);
    jump(beam, line, heard);
    charge_tolls(beam, line);
    prune(beam, line, &evidence);

    Verdict verdict = give_verdict(beam, line, &evidence, entered);
    Note *note = line->notes + verdict.note;
    if (verdict.note != beam->reported && beam->hop - beam->breath_ended < 2 * BREATH_HOPS) {
        note->breathed_before = 1;
        beam->breath_ended = -2 * BREATH_HOPS;
    }
    if (note->vowel >= 0 && verdict.progress < 0.6f && verdict.confidence > 0.8f)
        learn_vowel(beam, note->vowel, evidence.singing, &evidence);
    beam->reported = verdict.note;
    return verdict;
}

static PyObject *create(PyObject *self, PyObject *args) {
    PyObject *parameters, *state;
    Py_buffer prior;
    if (!PyArg_ParseTuple(args, "Oy*", &parameters, &prior)) return NULL;
    if (prior.len != sizeof(Heard)) return wrong_sizes(&prior, 1);
    Heard usual = *(Heard *)prior.buf;
    release(&prior, 1);
    if (!(state = PyByteArray_FromStringAndSize(NULL, sizeof(Beam)))) return NULL;
    Beam *beam = memset(PyByteArray_AsString(state), 0, sizeof(Beam));
    beam->prior = usual;
    for (int vowel = 0; vowel < VOWELS; vowel++)
        for (int sound = 0; sound < VOWELS; sound++)
            beam->vowel_sound[vowel][sound] =
                vowel == sound ? OWN_VOWEL_SHARE : (1 - OWN_VOWEL_SHARE) / (VOWELS - 1);
#define READ(name)                                                   \
    if (!PyErr_Occurred()) {                                         \
        PyObject *value = PyObject_GetAttrString(parameters, #name); \
        if (value) beam->p.name = PyFloat_AsDouble(value);           \
        Py_XDECREF(value);                                           \
    }
    PARAMETERS(READ)
    if (PyErr_Occurred()) Py_CLEAR(state);
    return state;
}

static PyObject *start(PyObject *self, PyObject *args) {
    Py_buffer state;
    int row;
    float slowness;
    if (!PyArg_ParseTuple(args, "w*if", &state, &row, &slowness)) return NULL;
    if (state.len != sizeof(Beam) || row < 0) return wrong_sizes(&state, 1);
    Beam *beam = state.buf;
    beam->unknown = (Singer){
        .slowness = slowness,
        .slowness_variance = square(beam->p.first_pace_sd),
        .looseness = 1,
        .inaccuracy = 1,
        .tuning_variance = square(beam->p.first_tuning_sd),
        .words_odds = 1,
        .jump_odds = beam->p.jump_anywhere,
    };
    beam->all[0] = (Hypothesis){.note = row,
                                .stopped = 1,
                                .singer = beam->unknown,
                                .expected = 1,
                                .age = LONG_AGO,
                                .share = 1};
    beam->count = 1;
    beam->first = beam->reported = row;
    release(&state, 1);
    Py_RETURN_NONE;
}

static PyObject *step(PyObject *self, PyObject *args) {
    Py_buffer v[3];
    Line line;
    float midi, entered;
    if (!PyArg_ParseTuple(args, "w*w*y*ffif", v, v + 1, v + 2, &midi, &entered, &line.cued_note,
                          &line.cue_hops))
        return NULL;
    Beam *beam = v[0].buf;
    line.notes = v[1].buf;
    line.last = COUNT(v[1], Note) - 1;
    if (v[0].len != sizeof(Beam) || v[1].len % sizeof(Note) || v[2].len != sizeof(Heard) ||
        !beam->count || beam->first > line.last)
        return wrong_sizes(v, 3);
    Verdict verdict = take_hop(beam, &line, v[2].buf, midi, entered);
    release(v, 3);
    return Py_BuildValue("ifffff", verdict.note, verdict.progress, verdict.slowness,
                         verdict.confidence, verdict.place_confidence, verdict.next_note_hops);
}

static PyObject *hypotheses(PyObject *self, PyObject *args) {
    Py_buffer state;
    if (!PyArg_ParseTuple(args, "y*", &state)) return NULL;
    if (state.len != sizeof(Beam)) return wrong_sizes(&state, 1);
    const Beam *beam = state.buf;
    float rows[BEAM_SIZE][3];
    for (int n = 0; n < beam->count; n++) {
        const Hypothesis *h = beam->all + n;
        rows[n][0] = h->note, rows[n][1] = h->age / h->expected, rows[n][2] = h->share;
    }
    PyObject *bytes = PyBytes_FromStringAndSize((char *)rows, beam->count * sizeof rows[0]);
    release(&state, 1);
    return bytes;
}

KERNEL_MODULE(_beam, KERNEL(create), KERNEL(start), KERNEL(step), KERNEL(hypotheses))
