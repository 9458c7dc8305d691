/* How well each hypothesis explains one hop of sound. */

#define MOST_PITCH_HOPS 25.0f
#define STEADY_PITCH_SD 0.7f
/* After this, a note may be on its closing or the next one's consonants */
#define VOWEL_ONLY_HOPS 8
#define SHORTEST_HOPS 30 /* a note that falls silent before this, and before half its length */
#define FALSE_ONSET_ALLOWANCE 5.0f
#define FALSE_ONSET_LEARNING 0.005f
#define SUREST_OF_WORDS 4.0f

/* The same for every hypothesis. */
typedef struct {
    float midi, pitch_trust;
    float voice, singing;
    float onset[AGES];   /* log likelihood ratio of each age */
    float no_onset;      /* the same for a singer who has stopped, but may cough or talk */
    float coming[WAITS]; /* likelihood ratio of each wait for the next onset */
    float none_coming;   /* log probability that no onset is about to come */
    float vowel[VOWELS], phone[PHONES];
} Evidence;

/* A network's probability over its prior is a likelihood ratio. The floor allows for its errors. */
static float ratio(float probability, float prior, float floor) {
    return floor + (1 - floor) * probability / prior;
}

static void weigh_vowels(const Beam *beam, const Heard *heard, Evidence *e) {
    for (int vowel = 0; vowel < VOWELS; vowel++) e->vowel[vowel] = 0;
    for (int sound = 0; sound < VOWELS; sound++) {
        float usual = 0;
        for (int vowel = 0; vowel < VOWELS; vowel++) usual += beam->vowel_sound[vowel][sound];
        for (int vowel = 0; vowel < VOWELS; vowel++)
            e->vowel[vowel] +=
                heard->phone[sound] * VOWELS * beam->vowel_sound[vowel][sound] / usual;
    }
}

static Evidence gather_evidence(const Beam *beam, const Heard *heard, float midi) {
    const Parameters *p = &beam->p;
    Evidence e = {.midi = midi, .voice = 1 - heard->no_voice, .singing = heard->sung};
    for (int age = 0; age < AGES; age++)
        e.onset[age] =
            logf(ratio(heard->since_onset[age], beam->prior.since_onset[age], p->onset_floor));
    e.no_onset = logf(p->aside + (1 - p->aside) * expf(e.onset[AGES - 1]));
    for (int wait = 0; wait < WAITS; wait++)
        e.coming[wait] =
            ratio(heard->until_onset[wait], beam->prior.until_onset[wait], p->onset_floor);
    e.none_coming = logf(0.05f + 0.95f * heard->until_onset[WAITS - 1]);
    /* Just before an onset the pitch is between two notes, and tells of neither. */
    e.pitch_trust = isnan(midi) ? 0 : e.voice * heard->until_onset[WAITS - 1];
    memcpy(e.phone, heard->phone, sizeof e.phone);
    weigh_vowels(beam, heard, &e);
    return e;
}

static float expected_pitch(const Parameters *p, const Singer *singer) {
    return singer->tuning + p->error_carried * singer->pitch_error;
}

static float pitch_variance(const Parameters *p, const Hypothesis *h) {
    return h->singer.inaccuracy * square(p->pitch_sd) +
           square(p->scoop_sd) / (h->pitch_hops + 0.01f);
}

/* Student's t with three degrees of freedom, over a pitch drawn at random from the octave. */
static float pitch_ratio(float error, float variance) {
    return 12 * 0.3676f / (sqrtf(variance) * square(1 + square(error) / (3 * variance)));
}

/* A note is judged once, on its mean pitch: vibrato averages out, and a wrong note costs the same
   however long it is. */
static float pitch_fit(const Parameters *p, const Hypothesis *h) {
    float error = folded(h->pitch - expected_pitch(p, &h->singer));
    float variance = pitch_variance(p, h) + h->singer.tuning_variance;
    float known = h->pitch_hops / (h->pitch_hops + 0.5f);
    float right = pitch_ratio(error, variance);
    return known * p->note_pitch_weight * logf(p->wrong_note + (1 - p->wrong_note) * right);
}

/* A Kalman step on the singer's tuning, when the note ends. A wrong note only raises a doubt. */
static void learn_tuning(const Parameters *p, const Hypothesis *h, Singer *next) {
    float error = folded(h->pitch - next->tuning);
    float variance = pitch_variance(p, h) + next->tuning_variance;
    float right = (1 - p->wrong_note) * pitch_ratio(error, variance);
    float trust = right / (right + p->wrong_note), known = h->pitch_hops / (h->pitch_hops + 2);
    next->inaccuracy *=
        1 + p->accuracy_learning * known * (clamp(square(error) / variance, 0, 5) - 1);
    next->inaccuracy = clamp(next->inaccuracy, 0.2f, 6);
    float gain = trust * next->tuning_variance / variance;
    next->tuning += gain * error;
    next->pitch_error = trust * (1 - gain) * error * known;
    next->tuning_variance *= 1 - gain;
    next->tuning_variance += square(p->tuning_drift) * (1 + 4 * (1 - trust));
    next->tuning_variance = clamp(next->tuning_variance, 0, 4);
}

static void hear_pitch(const Parameters *p, Hypothesis *h, const Note *note, const Evidence *e) {
    float trust = e->pitch_trust * clamp((h->age + 1) / p->scoop_hops, 0, 1);
    float sung = folded(e->midi - note->midi), wander = folded(sung - h->pitch);
    float error = folded(sung - expected_pitch(p, &h->singer));
    float unsteady = square(wander / STEADY_PITCH_SD) * h->pitch_hops / (h->pitch_hops + 2);
    float right = pitch_ratio(error, 2 * square(p->pitch_sd) + h->singer.tuning_variance);
    h->weight += trust * (p->hop_pitch_weight * logf(0.3f + 0.7f * right) -
                          p->steady_pitch_weight * unsteady / (1 + unsteady / 4));

    h->pitch_hops = clamp(h->pitch_hops + trust, 1e-6f, MOST_PITCH_HOPS);
    h->pitch = folded(h->pitch + wander * trust / h->pitch_hops);
    float fit = pitch_fit(p, h);
    h->weight += fit - h->pitch_fit;
    h->pitch_fit = fit;
}

/* Likelihood ratio of this hop's phone, were the note's words being sung. */
static float words_ratio(const Note *note, int late, const Evidence *e) {
    float vowel = e->vowel[note->vowel], other = e->phone[NO_PHONE];
    for (int phone = 0; phone < NO_PHONE; phone++) {
        int written = late && note->later_phones >> phone & 1;
        if (phone >= VOWELS)
            other += e->phone[phone] * (written ? 2.0f : 0.4f);
        else if (written && 0.7f * e->vowel[phone] > vowel)
            vowel = 0.7f * e->vowel[phone];
    }
    return vowel + other;
}

/* Each hypothesis also weighs whether the words are sung at all, so humming soon costs nothing. */
static void hear_words(const Parameters *p, Hypothesis *h, const Note *note, const Evidence *e) {
    float fit = words_ratio(note, h->age >= VOWEL_ONLY_HOPS, e);
    float gain = p->words_weight * e->voice * logf(p->words_floor + (1 - p->words_floor) * fit);
    h->weight += gain / (1 + expf(-h->singer.words_odds));
    h->singer.words_odds =
        clamp(h->singer.words_odds + gain / 4, -SUREST_OF_WORDS, SUREST_OF_WORDS);
}

static float onset_fit(const Hypothesis *h, const Evidence *e) {
    if (h->stopped) return e->no_onset;
    if (h->age < AGES - 1) return e->onset[h->age];
    float fit = e->onset[AGES - 1], allowed = FALSE_ONSET_ALLOWANCE * h->singer.false_onsets;
    return fit < 0 ? fit / (1 + allowed) : fit;
}

static void hear(const Parameters *p, Hypothesis *h, const Note *note, const Evidence *e,
                 const Heard *heard) {
    h->weight += p->onset_weight * onset_fit(h, e);
    if (h->stopped) {
        h->weight += p->talk_weight * heard->spoken - p->singing_weight * heard->sung;
        return;
    }
    h->sung_hops += e->voice;
    if (h->age >= AGES)
        h->singer.false_onsets += FALSE_ONSET_LEARNING * e->voice *
                                  (1 - heard->since_onset[AGES - 1] - h->singer.false_onsets);
    if (h->age < SHORTEST_HOPS && h->age < 0.5f * h->expected * note->length / note->span)
        h->weight -= p->cut_short * heard->no_voice;
    if (e->pitch_trust > 0.02f) hear_pitch(p, h, note, e);
    if (note->vowel >= 0 && e->voice > 0.1f) hear_words(p, h, note, e);
}

/* Move what we expect of the vowel being sung toward what is heard. */
static void learn_vowel(Beam *beam, int vowel, float certainty, const Evidence *e) {
    float *sound = beam->vowel_sound[vowel], rate = beam->p.vowel_learning * certainty, voiced = 0;
    for (int n = 0; n < VOWELS; n++) voiced += e->phone[n];
    for (int n = 0; n < VOWELS; n++)
        sound[n] += rate * (e->phone[n] + 0.01f - (voiced + 0.01f * VOWELS) * sound[n]);
}
