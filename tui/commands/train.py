"""Refit a follower's parameters. The same data give the same file.

From then on it is used in place of the built-in one, until you delete it. Use --to to keep it
elsewhere instead.

  voice   needs TAKES, as for `evaluate`, and --phonemes. It takes about half an hour
  grubb   needs --phonemes
  cont    needs TAKES or --recording, but no note times; --fortissimo sets its level

examples:
  collavoce train takes --phonemes phonemes
  collavoce train --follower cont --recording song.musicxml me.wav
"""

import argparse
import os
import sys
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from ...engine.errors import CollavoceError
from ..arguments import add_options


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("takes", nargs="?", type=Path, metavar="TAKES", help="a folder of takes")
    add_options(parser, "--follower")
    add("--phonemes", type=Path, metavar="FOLDER", help="of .flac files, each with a .lab file")
    add("--recording", nargs=2, metavar=("SCORE", "AUDIO"), help="cont: one song to learn from")
    add("--fortissimo", type=Path, metavar="AUDIO", help="cont: one very loud note")
    add("--folds", type=Path, metavar="FOLDER", help="voice: also write cross-validation models")
    add("--quick", action="store_true", help="voice: a rough fit, only to check the data")
    add("--to", type=Path, metavar="FILE", help="where to write the parameters")


def run(arguments: argparse.Namespace) -> int:
    from ...engine.followers.fitted import user_path

    follower = arguments.follower or "voice"
    trainers = {"voice": _train_voice, "grubb": _train_grubb, "cont": _train_cont}
    if follower not in trainers:
        raise CollavoceError(f"{follower} has nothing to fit. These have: {', '.join(trainers)}.")
    if arguments.quick and not arguments.to:
        raise CollavoceError("A --quick fit is too rough to sing with. Keep it apart with --to.")
    path = arguments.to or user_path(follower)
    _check_writable(path.parent)
    trainers[follower](arguments, path)
    print(f"Wrote {path}." + ("" if arguments.to else " Delete it to go back to the built-in fit."))
    return 0


def _train_voice(arguments: argparse.Namespace, path: Path) -> None:
    from ...engine.evaluation.training.folds import save_folds
    from ...engine.evaluation.training.talk import can_speak
    from ...engine.evaluation.training.voice import FULL, QUICK, fit_voice
    from ...engine.followers.voice.model import save_model

    if arguments.takes is None:
        raise CollavoceError("voice is fitted to takes. Name a folder of them.")
    if arguments.folds:
        _check_writable(arguments.folds)
    labels = _label_files(arguments.phonemes)
    if not can_speak():
        print("Without espeak-ng there is less talk to tell from singing.", file=sys.stderr)
    effort = QUICK if arguments.quick else FULL
    fit = fit_voice(arguments.takes, labels, effort, _watch)
    save_model(fit.model, path)
    if arguments.folds:
        save_folds(arguments.folds, fit.folds, fit.held_out)


def _train_grubb(arguments: argparse.Namespace, path: Path) -> None:
    from ...engine.evaluation.paper_training import train_grubb
    from ...engine.followers.fitted import save_fitted

    labels = _watch(_label_files(arguments.phonemes), "Hearing the recordings")
    save_fitted(path, train_grubb((file.with_suffix(".flac"), file) for file in labels))


def _train_cont(arguments: argparse.Namespace, path: Path) -> None:
    from ...engine.evaluation.paper_training import calibrate_cont, train_cont
    from ...engine.evaluation.take import find_takes
    from ...engine.followers.fitted import save_fitted
    from ...engine.score.library import find_score
    from ...engine.score.reader import read_score

    takes = find_takes(arguments.takes) if arguments.takes else []
    recordings = [(take.audio_path, take.score()) for take in takes]
    recordings = [(audio, score) for audio, score in recordings if not score.followed_chords]
    if arguments.recording:
        song, audio = arguments.recording
        recordings.append((Path(audio), read_score(find_score(song))))
    fitted = train_cont(_watch(recordings, "Hearing the recordings")) if recordings else None
    if arguments.fortissimo:
        fitted = calibrate_cont(arguments.fortissimo, fitted)
    if fitted is None:
        raise CollavoceError("cont is fitted to singing. Give TAKES, --recording or --fortissimo.")
    save_fitted(path, fitted)


def _label_files(folder: Path | None) -> list[Path]:
    if folder and (files := sorted(folder.rglob("*.lab"))):
        return files
    raise CollavoceError(
        (f"There are no .lab files in {folder}.\n" if folder else "Phoneme labels are needed.\n")
        + "Give --phonemes a folder of .flac recordings, each with a .lab file beside it."
    )


def _check_writable(folder: Path) -> None:
    """Now, and not after half an hour of work."""
    existing = next(place for place in (folder, *folder.absolute().parents) if place.exists())
    if not (existing.is_dir() and os.access(existing, os.W_OK)):
        raise CollavoceError(f"Nothing can be written in {folder}. Choose another place.")


def _watch(items: Sequence[Any], doing: str) -> Iterable[Any]:
    from rich.console import Console
    from rich.progress import track

    return track(items, doing, console=Console(stderr=True), disable=not sys.stderr.isatty())
