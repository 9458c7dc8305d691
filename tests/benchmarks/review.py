"""Learning from rehearsal, what the review names, and what it costs. All singing is simulated.

Each singer sings the first 60 notes or so of a bundled song: six singers for each timing figure,
twelve for the review. *Timing error* is the time from a sung note to the accompaniment's reaching
it, with 30 ms of latency. *Rubato* and *variation* are the standard deviations of a note's length
by habit and by chance; its start also slips by 0.4 s times the variation. For the review, one note
in six is sung 40 cents flat and one in fifteen is left out, and every note strays by 6 cents.
"""

import time
from collections import Counter

import numpy as np

from collavoce.engine.evaluation.singer import Singer, sing
from collavoce.engine.score.library import find_score, list_songs
from collavoce.engine.score.reader import read_score
from collavoce.engine.takes.review import review
from collavoce.engine.takes.store import delete_take
from support.rehearsals import first_and_third
from support.sung_takes import stored

SINGERS = list(enumerate(2 * [song.name for song in list_songs() if song.bundled], 100))
NOTES = 60


def learning(**ways):
    errors = [first_and_third(name, seed, NOTES, **ways) for seed, name in SINGERS[:6]]
    first, third = (1000 * np.concatenate(rehearsal) for rehearsal in zip(*errors, strict=True))
    shares = [late.mean() / early.mean() for early, late in errors]
    averages = (
        f"{average.__name__} {average(first):.0f} to {average(third):.0f} ms "
        f"({average(third) / average(first):.0%})"
        for average in (np.median, np.mean)
    )
    return f"{', '.join(averages)}; one singer's mean {min(shares):.0%} to {max(shares):.0%}"


def naming():
    verdicts = {"flat": Counter(), "missed": Counter(), "good": Counter()}
    cpu_seconds = sung_seconds = 0.0
    for seed, name in SINGERS:
        score = read_score(find_score(name))
        route = range(min(NOTES, len(score.notes)))
        chosen = np.random.default_rng(seed).permutation(route[1:-1]).tolist()
        flat, missed = chosen[: len(route) // 6], chosen[-(len(route) // 15) :]
        singer = Singer(seed=seed, route=route, off_pitch=dict.fromkeys(flat, -0.4), missed=missed)
        take = stored(score, sing(score, singer).audio)
        before = time.process_time()
        report = review(take)
        cpu_seconds += time.process_time() - before
        sung_seconds += take.seconds
        delete_take(take.folder)
        said = {note.note: note.verdict for phrase in report.phrases for note in phrase.notes}
        for note in route:
            truth = "flat" if note in flat else "missed" if note in missed else "good"
            verdicts[truth][said.get(note)] += 1
    return {
        **{
            f"Notes rightly called {truth}": f"{said[truth]} of {said.total()}"
            for truth, said in verdicts.items()
        },
        "Reviewing a minute of singing": f"{60 * cpu_seconds / sung_seconds:.1f} CPU-s",
    }


def measure():
    figures = naming()
    for rubato, variation in ((0.08, 0.025), (0.2, 0.025), (0.2, 0.015)):
        label = f"Timing error, first to third; rubato {rubato:.0%}, variation {variation:.1%}"
        figures[label] = learning(rubato=rubato, variation=variation)
    return figures
