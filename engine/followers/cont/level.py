"""Level calibration (section 6.1.6): the singer's fortissimo is set to the training's maximum.

Training puts that maximum at a log energy of zero, so the gain is minus the fortissimo's.
"""

from collections.abc import Mapping

from ...units import Floats

SILENT_LOGE = -5.0  # 43 dB down. Ours: or a muted microphone would swamp the Gaussian of rests


class Level:
    def __init__(self, fitted: Mapping[str, Floats]) -> None:
        self._calibrated = bool(fitted["calibrated"])
        self._fortissimo = float(fitted["fortissimo"]) if self._calibrated else None

    def adjust(self, loge: float, pitched: bool) -> float:
        """With no calibration, which is ours, the loudest note so far stands for the fortissimo."""
        if pitched and not self._calibrated:
            self._fortissimo = loge if self._fortissimo is None else max(self._fortissimo, loge)
        if self._fortissimo is None:
            return SILENT_LOGE
        return max(loge - self._fortissimo, SILENT_LOGE)
