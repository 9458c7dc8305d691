"""Where this user's files live. Nothing here creates a folder."""

from pathlib import Path

import platformdirs

_NAME = "collavoce"


def settings_file() -> Path:
    return platformdirs.user_config_path(_NAME) / "settings.json"


def takes_folder() -> Path:
    return platformdirs.user_data_path(_NAME) / "takes"


def learnt_folder() -> Path:
    return platformdirs.user_data_path(_NAME) / "learnt"


def engine_log() -> Path:
    return platformdirs.user_log_path(_NAME) / "engine.log"
