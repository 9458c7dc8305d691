"""Private virtual sound cards. Inside each `with`, PortAudio sees that card and no other."""

import fcntl
import os
import shutil
import signal
import subprocess
import tempfile
import time
from contextlib import ExitStack, contextmanager
from pathlib import Path
from unittest import mock

import pytest

NO_ALSA_CARD = "pcm.default { type hw card 31 }\n"  # PortAudio aborts if there is no default
# JACK has eight slots, and a killed server keeps its own until one of the same name starts.
JACK_NAMES = ("collavoce-test-0", "collavoce-test-1", "collavoce-test-2")


def need(*programs):
    for program in programs:
        if not shutil.which(program, path=f"{os.environ['PATH']}:/usr/sbin"):
            pytest.skip(f"{program} is not installed")


class Server:
    def __init__(self, command, ready, **environment):
        self._command, self._ready, self._environment = command, ready, environment
        self._process = None

    def start(self):
        quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        self._process = subprocess.Popen(self._command, env=os.environ | self._environment, **quiet)
        while subprocess.run(self._ready, **quiet).returncode:
            if self._process.poll() is not None:
                pytest.skip(f"{self._command[0]} does not start here")
            time.sleep(0.05)

    def kill(self):
        self._process.kill()
        self._process.wait()

    def freeze(self):
        self._process.send_signal(signal.SIGSTOP)

    def thaw(self):
        self._process.send_signal(signal.SIGCONT)

    def __enter__(self):
        self.start()
        return self

    def __exit__(self, *_):
        self.thaw()
        self._process.terminate()
        try:
            self._process.wait(5)
        except subprocess.TimeoutExpired:
            self.kill()


@contextmanager
def no_card(alsa=NO_ALSA_CARD):
    with tempfile.TemporaryDirectory(prefix="card-") as name:
        folder = Path(name)
        (folder / "asound.conf").write_text(alsa)
        (folder / "client.conf").write_text("autospawn = no\n")
        environment = {
            "ALSA_CONFIG_PATH": f"{folder}/asound.conf",
            "JACK_DEFAULT_SERVER": folder.name,
            "JACK_NO_START_SERVER": "1",
            "JACK_NO_AUDIO_RESERVATION": "1",
            "PULSE_SERVER": f"unix:{folder}/socket",
            "PULSE_CLIENTCONFIG": f"{folder}/client.conf",
            "PULSE_COOKIE": f"{folder}/cookie",
        }
        with mock.patch.dict(os.environ, environment):
            yield folder


@contextmanager
def jack_card(rate=48_000, block=512, alsa=NO_ALSA_CARD):
    """Exact to the sample, since the server waits for its clients. Its microphone gives zeros."""
    need("jackd", "jack_lsp")
    with no_card(alsa), _jack_name() as name:
        os.environ["JACK_DEFAULT_SERVER"] = name
        command = f"jackd -n {name} --no-realtime --sync -d dummy -r {rate} -p {block}"
        with Server(command.split(), ["jack_lsp"]) as server:
            yield server


@contextmanager
def pulse_card(loopback=False):
    """The desktop's path. `paplay -d mic` sings into it, and `parec -d speaker.monitor` listens."""
    need("pulseaudio", "pactl", "paplay", "parec")
    with no_card("pcm.default { type pulse }\nctl.default { type pulse }\n") as folder:
        sink = "rate=48000 format=float32le norewinds=1"  # or an idle sink sleeps for 2 s at a time
        (folder / "default.pa").write_text(
            f"load-module module-null-sink sink_name=speaker channels=2 {sink}\n"
            f"load-module module-null-sink sink_name=mic channels=1 {sink}\n"
            f"set-default-source {'speaker' if loopback else 'mic'}.monitor\n"
            "set-default-sink speaker\n"
            f"load-module module-native-protocol-unix socket={folder}/socket "
            f"auth-cookie={folder}/cookie\n"
        )
        flags = "-n --daemonize=no --exit-idle-time=-1 --use-pid-file=no --realtime=no"
        with Server(
            ["pulseaudio", *flags.split(), "-F", folder / "default.pa"],
            ["pactl", "info"],
            **dict.fromkeys(("HOME", "XDG_RUNTIME_DIR", "XDG_CONFIG_HOME"), str(folder)),
            **dict.fromkeys(("DBUS_SESSION_BUS_ADDRESS", "DBUS_SYSTEM_BUS_ADDRESS"), "disabled:"),
        ) as server:
            yield server


@contextmanager
def _jack_name():
    for name in JACK_NAMES:
        with ExitStack() as held:
            path = Path(tempfile.gettempdir(), f"{name}-{os.getuid()}.lock")
            try:
                fcntl.flock(held.enter_context(path.open("w")), fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                continue
            yield name
            return
    pytest.skip("every virtual JACK card is in use")
