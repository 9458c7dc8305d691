"""The page's fixed words, and the papers' own figures. No measured figure belongs here."""

from .runs import Method

OPENING = """\
# Accuracy

How closely each follower tracks real recordings. A command writes this whole page, so do not edit
it: see [Regenerating this page](#regenerating-this-page). [The papers' followers](papers.md)
describes the methods, and names the data and its terms. No real microphone was tried: these are
recordings, run through the same engine as `collavoce follow`."""

CROSS_VALIDATED = """\
`voice` and `cont` are fitted on these takes, so their figures are cross-validated by tune: each
take was followed with a model fitted without its tune. The singers of `steady` and `rubato` are not
held out, and one of them also sang other songs for the phonemes of `voice` and `grubb`."""

NOT_CROSS_VALIDATED = """\
**The figures for `voice` are not cross-validated**, and so flatter it: it was fitted on these
takes, and this page was made without `--folds`. Those for `cont` are cross-validated by tune."""

TUNED = """\
The constants that the papers leave open were chosen by trial on these same takes, mostly `rubato`
and `piano`, and the design of `voice` on all the sung sets. Those choices are not cross-validated,
so expect somewhat less on other recordings."""

MEASURES = """\
A follower is told a starting tempo that is 10 to 25% wrong, and nothing else. A note's error is
when the follower entered it, minus when it was sung. A note never reached counts as 5 s, and each
take's first note is left out. `collavoce evaluate` gives the same figures for any take.

| Figure | Meaning |
| --- | --- |
| `followed` | Percent of takes with at least 80% of their notes within 300 ms |
| `median` | The median size of the error, in ms |
| `in100` | Notes within 100 ms, in percent; likewise `in50` and `in300` |
| `sd` | Standard deviation of the error in each take, averaged over takes, as Grubb has it |
| `sd95` | The same without each take's worst 5%. One lost take can dominate either |
| `frames` | The probability given to the true note or chord, averaged over frames, then takes |"""

VOICE = """\
## The default follower, `voice`

*Tracking* is where the follower believes the singer is. *Together* is where the default
accompanist is as the singer hears it, with 30 ms of latency. A recording does not answer the
piano as a live singer would, and these scores have no piano part, so no interlude is measured."""

WOBBLE = """\
On `steady`, one eighth note of accompaniment differs from the next by at most {wobble:.0f} ms, nine
times in ten (`wobble`)."""

COST = """\
The follower's own CPU time over all the sets that it accepts, on one core of a shared {machine}
machine with Python {python}. It leaves out the level and pitch that every follower is handed."""

GRUBB = """\
## Beside the papers

**The data differ.** The papers' figures come from other performers, pieces and microphones, so
they show the size of an effect, and are no contest.

### Grubb 1998

His figures, in ms, are from eight recordings by trained singers (tables 7-1 and 7-2). Ours are
from the sets with words: `steady`, `rubato` and `vibrato`. `rubato` is made from the same
recordings as `steady`, so the takes are not all independent."""

GRUBB_FIGURES: dict[str | None, tuple[int, int]] = {
    "envelope": (1026, 767),
    "pitch": (175, 117),
    "pitch+envelope": (175, 103),
    "pitch+onset": (179, 103),
    None: (159, 80),
}

JIANG = """\
### Jiang 2020

His figures are from 50 piano excerpts, and his mean is over those that both methods of a pair
followed. A failure is a take under 40%. Ours are from `piano`, with frames 20 ms apart. So few
takes can miss an effect as small as his, and our open constants were chosen for `in300`."""

JIANG_FIGURES = {
    "jiang-hmm": ("65.6 at 32 ms, 65.0 at 16 ms", "15 and 11 of 50"),
    "jiang-timbre": ("65.9 at 32 ms", "16 of 50"),
    "jiang-tempo": ("69.1 at 16 ms", "9 of 50"),
}

PUCKETTE_AND_CONT = """\
### Puckette 1995 and Cont 2004

Neither gives a figure for following. Cont compared his designs by eye, and preferred the one with
spectral balance. These are from the sets with words."""

VARIANTS = {
    Method("puckette"): "A total for every place, as he suggests",
    Method("puckette", "one-place"): "`one-place`: the matcher as printed",
    Method("cont"): "Gaussian maps, with spectral balance",
    Method("cont", "moving-average"): "`moving-average`: Gaussian maps, with the averaged delta",
    Method("cont", "exponential"): "`exponential`: the earlier maps, set by hand",
}

COMPARED = "Each figure in the six tables above was compared, on each set."
WHY_VOICE_REFUSES = """\
It follows one line, by its pitch and its words, and a chord has no one pitch. For a
  pianist there is `jiang-tempo`, whose Kalman filter over tempo `voice` has taken."""
WHY_VOICE_LOSES = {  # by set and figure
    ("stumbles", "sd95"): """\
Where a passage is sung twice, the truth may list only the last attempt. `voice` follows the first
  too, as an accompanist should, and those notes count as seconds early. A deviation feels that far
  more than a steady lag.""",
}
UNEXPLAINED = "The cause is not known."

DEPARTURES = """\
## Where we depart from the papers

All of them:

- Sound comes in hops of 10 ms at 16 kHz. Thresholds follow the noise floor and the voice, where
  the authors set them by hand. For that, the sung methods borrow our own YIN's decision that a
  sound is pitched.
- `grubb`, `puckette` and `cont` accept the tune in any octave. Jiang's three expect it as written.
- In the hidden Markov models and in `jiang-tempo`, no note begins during silence or noise, so they
  wait for a performer who stops.
- A method that only names a note glides through it at Grubb's estimate of the tempo, so that the
  piano has something to play by. None of the papers' methods can find a singer who goes back.

`grubb`:

- His analogue mixer is a digital filter, and the filter bank runs by FFT over a fixed range.
- Phonemes come in twelve classes, from the lyrics by rule. The codebook is fitted on other singers
  than his, while tables 4-1 and 6-1 are his. A song with no words is taken to be sung to "la".
- The convolution sums rectangles; he also offers Simpson's rule. The nominal tempo, his slowest
  likely one, is 0.8 of the told tempo.
- After a long silence he jumps to the end of the next rest. We also allow the very next note, for a
  singer who stops in mid-phrase. A first sound far softer than what follows is a false start.
- The position is moved on at the estimated tempo: by 50 ms for a report's latency, as he does for
  his accompanist, and for up to 100 ms between reports.
- The tempo stays within limits. Fermatas and cadenzas get no extra length.

`puckette`:

- The longest window is 48 ms, not 20 to 30, so as to reach a bass.
- Sound with no pitch counts as under the power threshold, so a loud consonant is not an onset.
- Where a short note is awaited, his 300 ms and four semitones shrink in proportion.
- The slow matcher keeps a total for every place, which he suggests and did not build.
- The penalty for skipping a note comes from its length and whether it repeats a pitch, by rule.
- It has no notion of doubt, so its `confidence` is always 1.

`cont`:

- The lengths of the rows of states, which he takes from elsewhere, are set as Jiang sets them.
  There are no backward transitions, and only the likeliest states are kept.
- Each frame's scores are tempered, a density is scaled to peak at 1, and low energy is clipped.
- Without a calibration, the loudest note so far stands for the fortissimo.
- The earlier maps keep fixed values. Orio's training of them, which Cont rejects, is not built.

Jiang's three:

- Frames are 20 ms apart, not 16 or 32. The position is the median of the filtered probabilities.
- The tempo is a ratio to the score's own, so a new marking scales it and does not reset it.
- `jiang-timbre` scales each spectrum to norm 1, and counts bins outside every partial as noise.
- A frame with a flat spectrum gives no evidence, where he would match it to a rest.
- Grace notes are not expected. In `frames`, a chord lasts until the next onset."""

REGENERATING = """\
## Regenerating this page

    collavoce train TAKES --phonemes PHONEMES --folds folds
    python -m collavoce.engine.evaluation.comparison TAKES docs/accuracy.md --folds folds

TAKES is a folder that holds `amateur`, `stumbles`, `steady`, `vibrato` and `piano`, each a folder
of takes; the other sets are made from those. The recordings are not ours to ship. `--only voice`
measures that follower again, and keeps the last run's figures for the others."""
