/* How long notes last, and what their lengths teach about the tempo. */

#define SD_TO_LOGISTIC 0.55f
#define HOLD_CENTRE 0.6f /* log of a held note's length over its expected length */
#define HOLD_SCALE 0.45f
#define OUTLIER_DEGREES 3.0f /* of the Student's t that makes the tempo filter robust */

static float length_noise(const Parameters *p, const Hypothesis *h, const Note *note) {
    return h->singer.looseness *
           (square(p->length_sd * note->spread) + square(p->onset_sd / h->expected));
}

/* Probability that the next note has not begun `age` hops into this one. Three log-logistic
   parts: a note in time, one that strays, and one that is held. */
static float survival(const Parameters *p, const Hypothesis *h, float age) {
    float x = logf((age + 0.5f) / h->expected);
    return (1 - p->stray_share - p->hold_share) / (1 + expf(clamp(x * h->sharpness, -30, 30))) +
           p->stray_share / (1 + expf(x / p->stray_scale)) +
           p->hold_share / (1 + expf((x - HOLD_CENTRE) / HOLD_SCALE));
}

static void expect_length(const Parameters *p, Hypothesis *h, const Note *note) {
    float in_tempo = note->span * expf(h->singer.slowness);
    h->expected = clamp(in_tempo - h->singer.lateness, 0.6f * in_tempo, 1.4f * in_tempo) + 0.01f;
    float variance = h->singer.slowness_variance + length_noise(p, h, note);
    h->sharpness = 1 / (SD_TO_LOGISTIC * sqrtf(variance));
    h->survival = survival(p, h, h->age);
}

/* A Kalman step on log tempo, as in Jiang 2020, when the note ends at its present age. */
static void learn_tempo(const Parameters *p, const Hypothesis *h, const Note *note, Singer *next) {
    float surprise = logf(h->age / h->expected), noise = length_noise(p, h, note);
    float variance = next->slowness_variance;
    float misfit = square(surprise) / (variance + noise);
    float trust = clamp((OUTLIER_DEGREES + 1) / (OUTLIER_DEGREES + misfit), 0, 1);
    float gain = trust * variance / (variance + noise);
    next->slowness = clamp(next->slowness + gain * surprise, -1.4f, 1.4f);
    next->slowness_variance = (1 - gain) * variance + next->looseness * square(p->pace_drift) *
                                                          clamp(h->expected / 50, 0, 4);
    next->lateness = p->lateness_repaid * trust * (1 - gain) * clamp(h->age - h->expected, -10, 10);
    next->looseness *= 1 + p->looseness_learning * (clamp(misfit, 0, 5) - 0.8f);
    next->looseness = clamp(next->looseness, 0.1f, 8);
}

/* The chance, each hop, that a singer who has stopped comes in with the next note. */
static float resuming(const Parameters *p, const Hypothesis *h, const Line *line) {
    if (h->note + 1 == line->cued_note) {
        float early = line->cue_hops;
        return 0.03f / (1 + square(early / 15)) +
               p->resuming / (1 + square(early > 0 ? early / 60 : 0));
    }
    return p->resuming * (h->note && h->age < h->expected ? 0.3f : 1);
}
