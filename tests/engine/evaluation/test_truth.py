import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from collavoce.engine.errors import CollavoceError
from collavoce.engine.evaluation.truth import MOST_BYTES, read_truth

CLEAN = "beat,seconds,lyric\n0,1.25,Grü\n1.5,2,ße\n"


def read(tmp_path, content):
    (tmp_path / "truth.csv").write_bytes(content.encode() if isinstance(content, str) else content)
    return [list(column) for column in read_truth(tmp_path / "truth.csv")]


@pytest.mark.parametrize(
    "content",
    [
        CLEAN,
        CLEAN + "# the last note was flat!\n",
        *(CLEAN.encode(code) for code in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252")),
        CLEAN.replace("\n", "\r\n"),
        CLEAN.replace("\n", "\r"),
        CLEAN.replace(",", "\t"),
        "sep=;\nbeat;seconds\n0;1,25\n;\n\n1,5;2\n;\n",
        'beat,seconds\n0,"1,25"\n"1,5",2\n',
        "Monday's take,,\n\n, Seconds , BEAT\n,2.0E+00,1.5\n, 1.25, 0\n",
        "beat,seconds\n0,1.3\n0,1.25\n1.5,2",  # a chord
    ],
)
def test_however_it_was_saved_it_reads_the_same(tmp_path, content):
    assert read(tmp_path, content) == [[0, 1.5], [1.25, 2]]


@pytest.mark.parametrize(
    ("content", "fault"),
    [
        ("", "no header"),
        ("beat,time\n0,1\n1,2", "no header"),
        ("beat,seconds,seconds\n0,1,2\n1,2,3", "names a column twice"),
        ("beat,seconds\n0,1", "fewer than two notes"),
        ("beat,seconds\n0,1\n1,2,5", "line 3 has more cells"),
        ("beat,seconds\n0,1\n\n1,", "line 4 has no seconds"),
        ("beat,seconds\n0,nan\n1,2", "line 2 has 'nan' for seconds"),
        ("beat,seconds\n0,1\n#N/A,2\n2,3", "line 3 has '#N/A' for beat"),
        ("beat,seconds\n0,1\n#DIV/0!,2\n2,3", "line 3 has '#DIV/0!' for beat"),
        ("beat,seconds\n-1,0\n1,2", "'-1' for beat"),
        ("beat,seconds\n0,1\n1,1e999", "'1e999' for seconds"),
        ('beat,seconds,lyric\n0,1,a\n1,2,"b\n2,3,c', "end of data"),
        (" " * (MOST_BYTES + 1), "limit of 8 MB"),
    ],
    ids=lambda value: value[:24],
)
def test_what_cannot_be_read_for_certain_is_refused_with_its_place(tmp_path, content, fault):
    with pytest.raises(CollavoceError, match=fault):
        read(tmp_path, content)


PIECES = st.sampled_from([*'019.,;\t"\n\r\0 e-\x1b\ufeff', "beat", "seconds", "\n2,3\n4,5\n"])


@settings(max_examples=200)
@given(st.binary() | st.lists(PIECES).map(lambda pieces: "beat,seconds\n" + "".join(pieces)))
def test_any_file_gives_ordered_numbers_or_two_printable_lines(tmp_path, content):
    try:
        beats, seconds = read(tmp_path, content)
    except CollavoceError as error:
        assert [line.isprintable() for line in str(error).split("\n")] == [True, True]
    else:
        assert np.isfinite([beats, seconds]).all()
        assert np.diff(beats).min() > 0
