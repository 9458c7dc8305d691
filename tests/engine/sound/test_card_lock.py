import os
from contextlib import closing

import pytest

from collavoce.engine.sound import card_lock
from collavoce.engine.sound.card_lock import CardBusyError, CardLock, Holder, raise_if_held
from support.cards import no_card

HOLDER = Holder("alto", 4321, "18:30")
NOBODY = 65534


def test_the_second_to_ask_is_told_who_has_it_and_the_holder_hears_the_knock():
    with no_card():
        lock = CardLock("default", HOLDER)
        os.utime(lock._path, (0, 0))  # as if taken long ago
        lock.knocked()
        for ask in (lambda: CardLock("default", HOLDER), raise_if_held):
            with pytest.raises(CardBusyError, match=r"alto \(process 4321, since 18:30\)"):
                ask()
        assert lock.knocked() and not lock.knocked()
        lock.close()
        raise_if_held()


def test_other_cards_are_free_even_under_the_same_name():
    with no_card(), closing(CardLock("default", HOLDER)):
        CardLock("usb", HOLDER).close()
        with no_card():
            raise_if_held()
            CardLock("default", HOLDER).close()
        with pytest.raises(CardBusyError):
            raise_if_held()


@pytest.mark.skipif(os.getuid() != 0, reason="only root can become another user")
@pytest.mark.filterwarnings("ignore:.*fork")
def test_another_user_is_told_too():
    with no_card(), closing(CardLock("default", HOLDER)):
        if (child := os.fork()) == 0:
            try:
                os.setuid(NOBODY)
                CardLock("default", HOLDER)
            except CardBusyError as error:
                os._exit("alto" not in str(error))
            finally:
                os._exit(1)
        assert os.waitpid(child, 0)[1] == 0


def test_a_link_in_place_of_the_lock_is_not_written_through(tmp_path, monkeypatch):
    monkeypatch.setattr(card_lock, "_SHARED", tmp_path)
    with closing(CardLock("default", HOLDER)) as lock:
        path = lock._path
    precious = tmp_path / "precious"
    precious.write_text("song")
    path.symlink_to(precious)
    CardLock("default", HOLDER).close()
    assert precious.read_text() == "song"
