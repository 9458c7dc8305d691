import csv
import io

import numpy as np
import pytest
import soundfile
from matplotlib.image import imread
from msgspec.structs import replace

from collavoce.engine.errors import CollavoceError
from collavoce.engine.evaluation.singer import Singer, sing
from collavoce.engine.takes.export import export, scp_line
from collavoce.engine.takes.review import review
from support.following import tone
from support.sung_takes import stored, sung_take
from support.tunes import tune

FORMULAS = ["=1+1", "+SUM(A1)", "@cmd", "-2+3", "a;=1", '"=1', "＝1", "$\\bad{$"]


def level_at(sound, hz):
    return np.abs(np.fft.rfft(sound))[round(hz * len(sound) / 16_000)] / len(sound)


def test_nothing_in_a_score_becomes_a_formula_or_a_path(tmp_path):
    score = tune("60 62 64 65 67 69 71 72", title="../../$\\evil{$ さくら")
    notes = [replace(n, syllable=text) for n, text in zip(score.notes, FORMULAS, strict=True)]
    bars = tuple(replace(bar, number="=HYPERLINK()") for bar in score.bars)
    take = sung_take(
        replace(score, notes=tuple(notes), bars=bars), Singer(words="la", off_pitch={2: -0.5})
    )
    _, picture, table = paths = export(take, review(take), tmp_path)
    assert {path.parent.parent for path in paths} == {tmp_path}
    assert imread(picture).std() > 0.05
    text = table.read_text("utf-8-sig")
    rows = list(csv.DictReader(io.StringIO(text)))
    assert [row["syllable"].replace("'", "") for row in rows] == FORMULAS
    assert (rows[2]["verdict"], int(rows[2]["cents"])) == ("flat", pytest.approx(-50, abs=15))
    for delimiter in ",;":  # as spreadsheets in different countries split it
        for row in csv.reader(io.StringIO(text), delimiter=delimiter):
            for cell in row:
                assert cell.lstrip('" ')[:1] not in set("=+-@＝") or cell[1:].isdecimal(), cell


def test_the_mix_has_a_quiet_voice_in_front_of_a_loud_piano(tmp_path):
    take = stored(tune("69"), tone(69, 2, level=0.02), piano=tone(46, 2, level=0.5))
    sound, rate = soundfile.read(export(take, review(take), tmp_path)[0])
    assert len(sound) == 2 * rate and np.abs(sound).max() < 1
    assert level_at(sound, 440) > level_at(sound, 116.5) > 0.02


def test_a_take_with_no_singing_is_exported_all_the_same(tmp_path):
    take = stored(tune("60 62"), np.zeros(16_000, np.float32))
    assert all(path.stat().st_size for path in export(take, review(take), tmp_path))


def test_a_folder_that_cannot_be_made_is_named(tmp_path):
    take = stored(tune("60 62"), sing(tune("60 62")).audio)
    (tmp_path / "file").touch()
    with pytest.raises(CollavoceError, match=r"file.*cannot be written"):
        export(take, review(take), tmp_path / "file")


@pytest.mark.parametrize(
    ("connection", "line"),
    [
        ("192.0.2.1 5000 192.0.2.7 22", "scp -r 'ann@192.0.2.7:/my takes' ."),
        ("::1 5000 ::1 2222", "scp -r -P 2222 'ann@[::1]:/my takes' ."),
    ],
)
def test_the_scp_line_names_the_address_that_was_logged_in_to(monkeypatch, connection, line):
    monkeypatch.setenv("SSH_CONNECTION", connection)
    monkeypatch.setenv("LOGNAME", "ann")
    assert scp_line("/my takes") == line
