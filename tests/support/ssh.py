"""A real sshd of our own: on loopback, with its own keys and port, and nothing of the system's."""

import getpass
import os
import shlex
import shutil
import socket
import subprocess
import time
from contextlib import contextmanager, suppress
from pathlib import Path

import pytest

from support.cards import need
from support.pty_program import COLLAVOCE, Program

# What leads a login to this test's folders and sound card. LANG stays empty, as it often is.
_PASSED_ON = ("HOME", "XDG_", "ALSA_", "JACK_", "PULSE_", "PYTHON")


@contextmanager
def ssh_server(folder):
    """Yields a function that logs in and runs collavoce with the arguments it is given."""
    need("sshd", "ssh", "ssh-keygen")
    for key in ("host", "singer"):
        subprocess.check_call(["ssh-keygen", "-q", "-t", "ed25519", "-N", "", "-f", folder / key])
    with suppress(OSError):
        Path("/run/sshd").mkdir(exist_ok=True)  # root's sshd needs it, and only a service makes it
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    (folder / "known").write_text(f"[127.0.0.1]:{port} {(folder / 'host.pub').read_text()}")
    (folder / "sshd_config").write_text(
        f"ListenAddress 127.0.0.1:{port}\nHostKey {folder}/host\nPidFile none\n"
        f"AuthorizedKeysFile {folder}/singer.pub\nAuthenticationMethods publickey\n"
        "StrictModes no\nUsePAM no\nDisableForwarding yes\nPermitUserRC no\n"
    )
    ssh = [
        *("ssh", "-F", "none", "-i", f"{folder}/singer", "-p", str(port), "-t"),
        *("-oIdentitiesOnly=yes", "-oIdentityAgent=none", "-oBatchMode=yes"),
        *(f"-oUserKnownHostsFile={folder}/known", f"{getpass.getuser()}@127.0.0.1"),
    ]

    def log_in(*arguments):
        kept = [f"{key}={value}" for key, value in os.environ.items() if key.startswith(_PASSED_ON)]
        return Program(shlex.join(["env", *kept, *COLLAVOCE, *map(str, arguments)]), command=ssh)

    sshd = shutil.which("sshd", path=f"{os.environ['PATH']}:/usr/sbin")
    log = folder / "log"
    log.touch()
    quiet = {"stdin": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    with subprocess.Popen([sshd, "-D", "-f", folder / "sshd_config", "-E", log]) as server:
        try:
            while "listening" not in log.read_text() and server.poll() is None:
                time.sleep(0.02)
            if server.poll() is not None or subprocess.call([*ssh, "true"], **quiet):
                pytest.skip(f"sshd does not let this user in here: {log.read_text()[-200:]}")
            yield log_in
        finally:
            server.terminate()
