/* The beam's types. Times are in hops, pitches in semitones, and weights are natural logs. */

#define MOST_HYPOTHESES 1024
#define BEAM_SIZE 256

/* The network's output, as network.py lays it out. */
#define AGES 17
#define WAITS 13
#define PHONES 13
#define VOWELS 7 /* the nasal can carry a note too */
#define NO_PHONE 12
typedef struct {
    float since_onset[AGES], until_onset[WAITS], phone[PHONES], no_voice, sung, spoken;
} Heard;

/* A row of line.py's table. Row 0 stands for the time before the first note. */
typedef struct {
    float midi, span, length, spread;
    int opens_phrase, vowel, later_phones;
    int breathed_before; /* this singer has begun here after a silence */
    int slot;            /* scratch: where this note is in the list being gathered */
    float best;          /* scratch: the weight of its best hypothesis */
} Note;

/* Each is explained in parameters.py. */
/* clang-format off */
#define PARAMETERS(X) \
    X(onset_weight) X(onset_floor) X(fresh_onset_weight) X(coming_onset_weight) \
    X(still_to_come_weight) X(note_pitch_weight) X(hop_pitch_weight) X(steady_pitch_weight) \
    X(pitch_sd) X(scoop_sd) X(scoop_hops) X(wrong_note) \
    X(accuracy_learning) X(first_tuning_sd) X(tuning_drift) X(error_carried) X(words_weight) \
    X(words_floor) X(vowel_learning) X(singing_weight) X(talk_weight) X(first_pace_sd) \
    X(pace_drift) X(length_sd) X(onset_sd) X(lateness_repaid) X(looseness_learning) \
    X(stray_share) X(stray_scale) X(hold_share) X(skip) X(repeat) X(stopping) X(resuming) \
    X(aside) X(cut_short) X(false_start) X(jump_anywhere) X(jump_after_stop) X(jump_after_break) \
    X(jump_to_breath) X(jump_close) X(jump_reach) X(jump_forward) X(entered) \
    X(resumed) X(loyalty)
/* clang-format on */
#define DECLARE(name) float name;
typedef struct {
    PARAMETERS(DECLARE)
} Parameters;

/* What a hypothesis has learnt about the singer. All floats, so that two can be averaged. */
typedef struct {
    float slowness, slowness_variance; /* log of sung length over written length */
    float looseness;                   /* scales the variances of timing */
    float lateness;                    /* of this note's onset, as far as it will be made up */
    float tuning, tuning_variance;
    float pitch_error;  /* the previous note's, after tuning */
    float inaccuracy;   /* scales the variance of pitch */
    float false_onsets; /* how much of their notes sounds like onsets, as wide vibrato does */
    float words_odds;   /* log odds that the written words are being sung */
    float jump_odds;    /* that this note is really from somewhere else */
} Singer;
#define SINGER_FIELDS ((int)(sizeof(Singer) / sizeof(float)))

typedef struct {
    int note, age;
    int stopped; /* the note is over, and the singer is not counting toward the next */
    float weight;
    Singer singer;
    float expected, sharpness, survival; /* the note's length: median, 1 / scale, P(still on) */
    float sung_hops;
    float pitch, pitch_hops; /* mean distance from the written pitch, and how much it rests on */
    float pitch_fit;         /* the part of `weight` that is owed to `pitch` */
    float share;             /* its probability */
} Hypothesis;

typedef struct {
    Parameters p;
    Heard prior;
    float vowel_sound[VOWELS][VOWELS]; /* how each written vowel is heard from this singer */
    int last_stopped, hesitated;       /* a hop, and a count of them */
    int hop, silence, breath_ended, since_jumps;
    int first, reported; /* the row that we started after, and the one we last named */
    float stopped;       /* probability that the singer has stopped, if they are there */
    Singer unknown;      /* what we assume before the first note */
    int count;
    Hypothesis all[MOST_HYPOTHESES];
} Beam;

/* The notes, and what the piano says about the next entry. */
typedef struct {
    Note *notes;
    int last;
    int cued_note;  /* the note that the piano is leading up to, or 0 */
    float cue_hops; /* until it gets there; negative once it is waiting */
} Line;

static inline float clamp(float x, float low, float high) {
    return x < low ? low : x > high ? high : x;
}
static inline float square(float x) { return x * x; }
static inline float folded(float semitones) {
    return semitones - 12 * (float)((int)(semitones / 12 + 100.5f) - 100);
}

/* The entry for `note` in a list with one entry a note, or NULL. Needs no clearing between uses. */
static inline Hypothesis *entry_for(const Line *line, int note, Hypothesis *list, int count) {
    int slot = line->notes[note].slot;
    return slot < count && list[slot].note == note ? list + slot : NULL;
}
