"""Recordings and scores that are not ours to ship."""

import os
from pathlib import Path

import pytest


def outside_data(folder):
    """`folder` under $COLLAVOCE_DATA (such as "takes" or "scores/songs"), or skip the test."""
    root = os.environ.get("COLLAVOCE_DATA")
    if not root or not Path(root, folder).is_dir():
        pytest.skip(f"set COLLAVOCE_DATA to a folder that holds {folder}/")
    return Path(root, folder)
