"""Playing softer under a soft singer.

How loud a singer is at the microphone says as much about the microphone as about them. So the last
second of singing is compared with what is usual for this singer, which is learnt as they go.
"""

from ..hearing.observation import HOP_SECONDS, Observation

EXPECTED_DB = -30.0  # a well-set microphone, until this singer has been heard
RECENT_SECONDS = 1.0
USUAL_SECONDS = 40.0
FORGOTTEN_AFTER_SILENT_SECONDS = 4.0  # an interlude is played as written
VELOCITY_PER_DB = 1.2  # the piano gives way by about a third of what the singer does
SOFTEST, LOUDEST = -16, 4


class Balance:
    def __init__(self) -> None:
        self._usual_db = EXPECTED_DB
        self._above_usual_db = 0.0
        self._sung_seconds = RECENT_SECONDS

    def added_velocity(self, observation: Observation) -> int:
        if observation.midi is None:
            self._above_usual_db *= 1 - HOP_SECONDS / FORGOTTEN_AFTER_SILENT_SECONDS
        else:
            self._sung_seconds = min(self._sung_seconds + HOP_SECONDS, USUAL_SECONDS)
            above_db = observation.level_db - self._usual_db
            self._usual_db += (
                above_db * HOP_SECONDS / (self._sung_seconds if above_db > 0 else USUAL_SECONDS)
            )
            self._above_usual_db += (above_db - self._above_usual_db) * HOP_SECONDS / RECENT_SECONDS
        return min(max(round(VELOCITY_PER_DB * self._above_usual_db), SOFTEST), LOUDEST)
