"""How loud the singer is, for the thresholds that Grubb and Puckette set by hand."""

from ..hearing.observation import HOP_SECONDS, Observation


class Loudness:
    """The level of the loudest recent note. It falls only during singing, so it outlasts a rest."""

    def __init__(self, fall_db_a_second: float) -> None:
        self._fall_db = fall_db_a_second * HOP_SECONDS
        self._db: float | None = None

    def follow(self, observation: Observation) -> float | None:
        """Take a hop. None until a note has been sung."""
        if observation.midi is not None:
            fallen = observation.level_db if self._db is None else self._db - self._fall_db
            self._db = max(fallen, observation.level_db)
        return self._db
