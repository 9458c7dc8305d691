/* From the beam to one answer: which note, how far into it, and when the next will come. */

#define NEAR 2 /* notes either side that count as the same place */
#define RESETTLING_HOPS 300
#define LONGEST_HESITATION_HOPS 70
#define SURE_AFTER_STOP 0.75f

typedef struct {
    int note;
    float progress; /* through the note, at the singer's tempo; over 1 when the next is overdue */
    float slowness, confidence, place_confidence;
    float next_note_hops;
} Verdict;

/* Hops are not independent, so the weights take only a little of each one's evidence. The newest
   hop's onset evidence sums up all before it, and counts here more fully, but is not carried on. */
static void share_out(Beam *beam, const Evidence *e) {
    float total = 0;
    for (int n = 0; n < beam->count; n++) {
        Hypothesis *h = beam->all + n;
        float fresh = beam->p.fresh_onset_weight * onset_fit(h, e);
        /* With the vowel still to come, what has just begun is only its consonant. */
        if (!h->stopped && h->age < AGES && h->expected > h->age + 1.5f * WAITS)
            fresh += beam->p.still_to_come_weight * e->none_coming;
        total += h->share = expf(h->weight + fresh);
    }
    for (int n = 0; n < beam->count; n++) beam->all[n].share /= total;
}

/* Probability of each note within NEAR of `centre`, and of them all. */
static float shares_around(const Beam *beam, int centre, float shares[2 * NEAR + 1]) {
    float total = 0;
    memset(shares, 0, (2 * NEAR + 1) * sizeof(float));
    for (int n = 0; n < beam->count; n++) {
        const Hypothesis *h = beam->all + n;
        if (abs(h->note - centre) > NEAR) continue;
        shares[h->note - centre + NEAR] += h->share;
        total += h->share;
    }
    return total;
}

/* The furthest note that has probably begun, leaving the present place only for a clearly better.
 */
static int choose_note(const Beam *beam, float entered) {
    const Hypothesis *best = beam->all;
    for (int n = 1; n < beam->count; n++)
        if (beam->all[n].share > best->share) best = beam->all + n;
    float shares[2 * NEAR + 1], reached = 0;
    int centre = best->note;
    float total = shares_around(beam, centre, shares);
    if (abs(centre - beam->reported) > NEAR) {
        float rival = total;
        total = shares_around(beam, centre = beam->reported, shares);
        if (rival * (1 - entered) > beam->p.loyalty * total * entered)
            total = shares_around(beam, centre = best->note, shares);
    }
    for (int note = centre + NEAR; note > centre - NEAR; note--) {
        reached += shares[note - centre + NEAR];
        float needed = note <= beam->reported       ? 0.25f
                       : note == beam->reported + 1 ? entered
                                                    : fmaxf(entered, 0.6f);
        if (reached > needed * total) return note;
    }
    return centre - NEAR;
}

/* The median wait for the next onset, from the note's expected length and from what is heard. */
static float next_note_hops(const Parameters *p, const Hypothesis *h, const Line *line,
                            const Evidence *e, float stopped, float begun) {
    if (h->note == line->last) return INFINITY;
    float mass[WAITS], total = 0, counting = 1 - stopped, entering = resuming(p, h, line);
    float now = survival(p, h, h->age), before = now;
    for (int wait = 0; wait < WAITS; wait++) {
        float after = wait < WAITS - 1 ? survival(p, h, h->age + wait + 1) : 0;
        float chance =
            counting * (before - after) / now + stopped * (wait < WAITS - 1 ? entering : 1);
        total += mass[wait] = chance * powf(e->coming[wait], p->coming_onset_weight);
        before = after;
    }
    float left = total * (0.5f - begun) / (1 - begun + 1e-6f);
    if (left <= 0) return 0;
    for (int wait = 0; wait < WAITS - 1; left -= mass[wait++])
        if (left <= mass[wait]) return wait + 0.5f + left / mass[wait];
    if (stopped > 0.5f) return INFINITY;

    float low = h->age + WAITS - 0.5f, high = 4 * (low + h->expected);
    float target = survival(p, h, low) * (1 - left / mass[WAITS - 1]);
    for (int step = 0; step < 10; step++) {
        float middle = sqrtf(low * high);
        *(survival(p, h, middle) > target ? &low : &high) = middle;
    }
    return (low + high) / 2 - h->age;
}

/* A singer who has stopped may go on anywhere. Better to wait a moment than to name a wrong place.
 */
static int hesitates(Beam *beam, const Line *line, int note) {
    if (beam->stopped > 0.5f && beam->silence) beam->last_stopped = beam->hop, beam->hesitated = 0;
    if (note == beam->reported || note == line->cued_note || beam->reported == beam->first ||
        beam->hop - beam->last_stopped > RESETTLING_HOPS ||
        beam->hesitated > LONGEST_HESITATION_HOPS)
        return 0;
    float sure = 0;
    for (int n = 0; n < beam->count; n++) {
        const Hypothesis *h = beam->all + n;
        int untried = !h->stopped && h->age < JUMP_AGE + 5; /* in other places */
        if (abs(h->note - note) <= 1) sure += h->share / (1 + untried * h->singer.jump_odds);
    }
    return sure < SURE_AFTER_STOP && ++beam->hesitated;
}

static Verdict give_verdict(Beam *beam, const Line *line, const Evidence *e, float entered) {
    share_out(beam, e);
    int wary = entered > beam->p.entered;
    if (!wary) entered += beam->stopped * (beam->p.resumed - entered);
    Verdict verdict = {.note = choose_note(beam, entered)};
    int hesitating = hesitates(beam, line, verdict.note);
    if (hesitating) verdict.note = beam->reported;
    const Hypothesis *best = NULL;
    float stopped = 0, begun = 0;
    for (int n = 0; n < beam->count; n++) {
        const Hypothesis *h = beam->all + n;
        if (abs(h->note - verdict.note) <= 1) verdict.place_confidence += h->share;
        if (h->note == verdict.note + 1) begun += h->share;
        if (h->note != verdict.note) continue;
        if (!best || h->share > best->share) best = h;
        verdict.confidence += h->share;
        verdict.slowness += h->share * h->singer.slowness;
        stopped += h->share * h->stopped;
    }
    if (!best) return (Verdict){beam->reported, 0, beam->all->singer.slowness, 0, 0, INFINITY};

    verdict.slowness /= verdict.confidence;
    verdict.progress = best->age / best->expected;
    beam->stopped = stopped / verdict.confidence;
    begun = wary ? 0 : begun / (begun + verdict.confidence);
    verdict.next_note_hops = next_note_hops(&beam->p, best, line, e, beam->stopped, begun);
    if (hesitating) verdict.next_note_hops = INFINITY;
    return verdict;
}
