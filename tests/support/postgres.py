"""A Postgres server of the tests' own, on a free local port, that asks for a password."""

import os
import shutil
import socket
import subprocess
import tempfile
from contextlib import contextmanager
from pathlib import Path

import pytest

USER = "actuary"
#: It has every character that means something in a URL.
PASSWORD = "Xq7v@Zk4w/Jh2m:Tb9c%Rd5n?Gf3s#Ly8p &="


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def _programs():
    found = shutil.which("initdb") or max(
        Path("/usr/lib/postgresql").glob("*/bin/initdb"), default=None
    )
    if found is None:
        stop = pytest.fail if os.environ.get("CI") == "true" else pytest.skip
        stop("Postgres is not installed. On Debian, install the package postgresql.")
    return Path(found).resolve().parent


@contextmanager
def running_postgres():
    """Yield the server's port. Its time zone, date style and encoding are not the usual ones."""
    programs, port = _programs(), free_port()
    # Postgres refuses to run as root, and no other user may enter pytest's own folders.
    is_root = hasattr(os, "geteuid") and os.geteuid() == 0
    account = {"user": "nobody", "group": 65534, "extra_groups": []} if is_root else {}
    with tempfile.TemporaryDirectory() as folder:

        def run(program, arguments):
            command = [programs / program, "-D", "data", *arguments.split()]
            subprocess.run(command, cwd=folder, check=True, **account)

        Path(folder, "password").write_text(PASSWORD, encoding="utf-8")
        if is_root:
            shutil.chown(folder, "nobody")
            shutil.chown(Path(folder, "password"), "nobody")
        run("initdb", f"-U {USER} --pwfile password -A scram-sha-256 -E LATIN1 --locale C -N")
        with Path(folder, "data", "postgresql.conf").open("a", encoding="utf-8") as settings:
            settings.write(f"""
                port = {port}
                listen_addresses = '127.0.0.1'
                unix_socket_directories = ''
                timezone = 'Asia/Kolkata'
                datestyle = 'SQL, DMY'
                extra_float_digits = 0
                fsync = off
            """)
        run("pg_ctl", "-w -l log start")
        try:
            yield port
        finally:
            run("pg_ctl", "-w -m immediate stop")
