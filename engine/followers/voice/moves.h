/* What a singer may do next: stay, go on, skip, repeat, stop, or go somewhere else. */

#define STOPPED_AFTER_HOPS 20
#define FALSE_START_HOPS 5
#define FALSE_START_NOTES 4
#define LONG_AGO (1 << 16)
#define QUIET_ONSET 0.004f /* below this, onsets are tried only every few hops */
#define QUIET_STRIDE 3
#define JUMP_AGE 7 /* a note is tried in other places once its pitch can be heard */
#define JUMP_BACK 80
#define JUMP_AHEAD 40
#define ELSEWHERE_NOTES 16
#define ELSEWHERE_TOLL 0.003f /* each hop */
#define INTERLUDE_TOLL 0.03f
#define PRUNED (-15.0f)
#define OUTDONE (-5.0f)

/* Hypotheses with one entry a note, their weights not yet logs. */
typedef struct {
    int count;
    Hypothesis all[BEAM_SIZE];
} Merged;

/* Paths that meet are merged into their weighted mean. */
static void merge(Merged *into, const Line *line, int note, int age, float mass,
                  const Singer *singer) {
    if (note < 0 || note > line->last || mass < 1e-8f) return;
    Hypothesis *h = entry_for(line, note, into->all, into->count);
    if (!h) {
        if (into->count == BEAM_SIZE) return;
        line->notes[note].slot = into->count;
        into->all[into->count++] =
            (Hypothesis){.note = note, .age = age, .weight = mass, .singer = *singer};
        return;
    }
    h->weight += mass;
    float part = mass / h->weight, *mean = (float *)&h->singer;
    if (part > 0.5f) h->age = age;
    for (int n = 0; n < SINGER_FIELDS; n++)
        mean[n] += part * (((const float *)singer)[n] - mean[n]);
}

static void admit(Beam *beam, const Line *line, const Merged *merged, int stopped) {
    for (int n = 0; n < merged->count && beam->count < MOST_HYPOTHESES; n++) {
        Hypothesis *h = beam->all + beam->count++;
        *h = merged->all[n];
        h->stopped = stopped;
        h->weight = logf(h->weight);
        expect_length(&beam->p, h, line->notes + h->note);
    }
}

/* Stop hypotheses that have gone quiet, and keep one stopped hypothesis a note. */
static void stop(Beam *beam, const Line *line) {
    const Parameters *p = &beam->p;
    Merged stopped;
    int kept = stopped.count = 0;
    for (int n = 0; n < beam->count; n++) {
        Hypothesis *h = beam->all + n;
        if (h->stopped) {
            merge(&stopped, line, h->note, h->age, expf(h->weight), &h->singer);
            continue;
        }
        if (beam->silence > STOPPED_AFTER_HOPS) {
            const Note *note = line->notes + h->note;
            int uncounted = h->age > h->expected || h->note + 1 == line->cued_note;
            int broken_off = h->sung_hops < 0.4f * h->expected * note->length / note->span;
            int mid_phrase = h->note < line->last && !note[1].opens_phrase;
            float chance = p->stopping * (uncounted ? 1 : 0.05f);
            Singer singer = h->singer;
            learn_tuning(p, h, &singer);
            singer.lateness = 0;
            singer.slowness_variance += square(2 * p->pace_drift);
            singer.jump_odds =
                p->jump_after_stop * powf(p->jump_after_break, broken_off + mid_phrase);
            merge(&stopped, line, h->note, h->age, chance * expf(h->weight), &singer);
            h->weight -= chance;
        }
        beam->all[kept++] = *h;
    }
    /* A singer who dropped the end of a phrase will still come in with the piano. */
    if (line->cued_note && beam->silence > STOPPED_AFTER_HOPS && line->cue_hops > 0 &&
        kept + stopped.count)
        merge(&stopped, line, line->cued_note - 1, 0, 0.002f,
              kept ? &beam->all->singer : &stopped.all->singer);
    /* Until the song is well under way, what came before a silence may have been something else. */
    if (beam->silence == FALSE_START_HOPS && beam->reported <= beam->first + FALSE_START_NOTES)
        merge(&stopped, line, beam->first, LONG_AGO, p->false_start, &beam->unknown);
    beam->count = kept;
    admit(beam, line, &stopped, 1);
}

/* Age every hypothesis by a hop, and begin the notes that may begin now. Silence begins none. */
static void advance(Beam *beam, const Line *line, const Evidence *e, const Heard *heard) {
    const Parameters *p = &beam->p;
    float tried = heard->since_onset[0] > QUIET_ONSET ? 1
                  : beam->hop % QUIET_STRIDE          ? 0
                                                      : QUIET_STRIDE;
    float opening = tried * clamp(3 * e->singing, 0, 1);
    Merged begun;
    begun.count = 0;
    for (int n = 0; n < beam->count; n++) {
        Hypothesis *h = beam->all + n;
        const Note *note = line->notes + h->note;
        float before = h->weight, ending;
        h->age++;
        if (h->stopped) {
            ending = resuming(p, h, line);
        } else if (h->note == line->last) {
            ending = 0;
        } else {
            float still_on = survival(p, h, h->age);
            ending = 1 - still_on / h->survival;
            h->weight += logf(still_on / h->survival);
            h->survival = still_on;
        }
        if (opening < 0.01f || h->age < 4) continue;

        float mass = opening * expf(before);
        Singer singer = h->singer, in_tempo;
        if (!h->stopped) {
            learn_tuning(p, h, &singer);
            singer.jump_odds = p->jump_anywhere;
        }
        in_tempo = singer;
        if (!h->stopped) learn_tempo(p, h, note, &in_tempo);
        merge(&begun, line, h->note + 1, 0, mass * ending, &in_tempo);
        merge(&begun, line, h->note + 2, 0,
              mass * p->skip * (0.3f * ending + 0.01f * clamp(h->age / h->expected, 0, 1)),
              &singer);
        if (h->note != beam->first || !h->stopped)
            merge(&begun, line, h->note, 0, mass * p->repeat, &singer);
    }
    admit(beam, line, &begun, 0);
}

/* Going back is likelier than skipping ahead, near than far, and a breath than mid-phrase. */
static float jump_chance(const Parameters *p, const Note *target, int distance) {
    float chance = 0.02f / square(1 + abs(distance) / p->jump_reach) + 2e-4f * target->opens_phrase;
    if (target->opens_phrase || target->breathed_before) chance *= p->jump_to_breath;
    return distance > 0 ? chance * p->jump_forward
                        : chance + 0.1f * p->jump_close / (1 + square(square(distance / 2.5f)));
}

/* Once for each onset heard: perhaps the note that has just begun is from somewhere else. */
static void jump(Beam *beam, const Line *line, const Heard *heard) {
    const Parameters *p = &beam->p;
    const float *age = heard->since_onset + JUMP_AGE;
    if (++beam->since_jumps < 10 || age[0] + age[1] + age[2] + age[3] < 0.35f) return;
    beam->since_jumps = 0;

    Hypothesis source;
    float mass = 0, most = 0;
    for (int n = 0; n < beam->count; n++) {
        const Hypothesis *h = beam->all + n;
        if (h->stopped || h->age > 2 * JUMP_AGE) continue;
        float part = expf(h->weight - h->pitch_fit) * h->singer.jump_odds;
        mass += part;
        if (part > most) most = part, source = *h;
    }
    if (!(most > 0)) return;
    float sung = line->notes[source.note].midi + source.pitch;
    for (int note = 1; note <= line->last && beam->count < MOST_HYPOTHESES - BEAM_SIZE; note++) {
        const Note *target = line->notes + note;
        int distance = note - source.note;
        if (!distance ||
            (!target->opens_phrase && (distance < -JUMP_BACK || distance > JUMP_AHEAD)))
            continue;
        Hypothesis h = source;
        h.note = note;
        h.pitch = folded(sung - target->midi);
        h.pitch_fit = pitch_fit(p, &h);
        h.weight = logf(mass * jump_chance(p, target, distance)) + h.pitch_fit;
        if (h.weight < PRUNED) continue;
        h.singer.jump_odds = 0;
        h.singer.lateness = h.singer.pitch_error = 0;
        h.singer.slowness_variance += square(p->pace_drift);
        expect_length(p, &h, target);
        beam->all[beam->count++] = h;
    }
}

/* Another verse explains the sound as well as this one, and by chance sometimes a little better. A
   toll keeps it from creeping up on us. In an interlude, the singer is waiting with the piano. */
static void charge_tolls(Beam *beam, const Line *line) {
    int interlude = line->cue_hops > 0 && beam->reported == line->cued_note - 1;
    float toll = interlude && beam->silence > STOPPED_AFTER_HOPS ? INTERLUDE_TOLL : ELSEWHERE_TOLL;
    for (int n = 0; n < beam->count; n++)
        if (abs(beam->all[n].note - beam->reported) > ELSEWHERE_NOTES) beam->all[n].weight -= toll;
}

static float promise(const Hypothesis *h, const Evidence *e) {
    return h->weight + (h->age < AGES - 1 ? clamp(onset_fit(h, e), -3, 3) : 0);
}

/* Shift the best weight to 0, and keep at most BEAM_SIZE. Another place is kept for longer than
   another time for the same note, which would have the same future. */
static void prune(Beam *beam, const Line *line, const Evidence *e) {
    enum { LEVELS = 60 };
    int above[LEVELS + 1] = {0}, level[MOST_HYPOTHESES], worst = 0, kept = 0;
    float best = -INFINITY;
    for (int n = 0; n < beam->count; n++) {
        line->notes[beam->all[n].note].best = -INFINITY;
        if (beam->all[n].weight > best) best = beam->all[n].weight;
    }
    for (int n = 0; n < beam->count; n++) {
        Hypothesis *h = beam->all + n;
        h->weight -= best;
        if (!h->stopped && h->weight > line->notes[h->note].best)
            line->notes[h->note].best = h->weight;
    }
    for (int n = 0; n < beam->count; n++) {
        const Hypothesis *h = beam->all + n;
        float weight = promise(h, e);
        int outdone = !h->stopped && h->age >= AGES && weight < line->notes[h->note].best + OUTDONE;
        above[level[n] = outdone ? LEVELS : (int)clamp(weight * LEVELS / PRUNED, 0, LEVELS)]++;
    }
    for (int total = above[0]; worst < LEVELS - 1 && total + above[worst + 1] <= BEAM_SIZE;)
        total += above[++worst];
    for (int n = 0; n < beam->count && kept < BEAM_SIZE; n++)
        if (level[n] <= worst) beam->all[kept++] = beam->all[n];
    beam->count = kept;
}
