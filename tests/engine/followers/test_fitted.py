import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from collavoce.engine.errors import CollavoceError
from collavoce.engine.followers.cont.maps import BUNDLED
from collavoce.engine.followers.fitted import load_fitted, read_fitted, save_fitted, user_path


def test_saving_what_was_read_gives_the_same_arrays_and_always_the_same_bytes(tmp_path):
    arrays = read_fitted(BUNDLED)
    save_fitted(tmp_path / "one.npz", arrays)
    save_fitted(tmp_path / "two.npz", read_fitted(tmp_path / "one.npz"))
    assert (tmp_path / "one.npz").read_bytes() == (tmp_path / "two.npz").read_bytes()
    np.testing.assert_equal(read_fitted(tmp_path / "two.npz"), arrays)


def test_the_users_own_parameters_come_before_ours():
    save_fitted(user_path("cont"), read_fitted(BUNDLED) | {"fortissimo": 2.5})
    assert load_fitted("cont", BUNDLED)["fortissimo"] == 2.5


@pytest.mark.parametrize(
    ("change", "fault"),
    [
        ({"version": 2}, "another version"),
        ({"psm": np.zeros(4)}, "another follower"),
        ({"fortissimo": np.nan}, "damaged"),
        ({"fortissimo": np.array([print], object)}, "damaged"),  # a pickle
    ],
)
def test_an_unusable_file_is_named_and_left_in_place(tmp_path, change, fault):
    path = tmp_path / "own.npz"
    np.savez(path, **{"version": 1, **read_fitted(BUNDLED), **change})
    with pytest.raises(CollavoceError, match=f"own.npz .*{fault}"):
        read_fitted(path, like=BUNDLED)
    assert path.exists()


@given(st.integers(0, BUNDLED.stat().st_size - 1), st.integers(1, 255))
def test_a_damaged_byte_is_noticed_or_harmless(tmp_path, place, flip):
    content = bytearray(BUNDLED.read_bytes())
    content[place] ^= flip
    (tmp_path / "own.npz").write_bytes(content)
    try:
        arrays = read_fitted(tmp_path / "own.npz", like=BUNDLED)
    except CollavoceError as error:
        assert "collavoce train" in str(error)
    else:
        np.testing.assert_equal(arrays, read_fitted(BUNDLED))
