"""A Superset of the tests' own, on a free loopback port, and a browser that reaches only it."""

import os
import secrets
import shutil
import socket
import subprocess
import time
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from playwright.sync_api import sync_playwright

from tests.support.commands import succeeds

USER, PASSWORD = "admin", "made-up-password"

CONFIG = """
from superset.config import TALISMAN_CONFIG

SECRET_KEY = {key!r}
SQLALCHEMY_DATABASE_URI = {uri!r}
RATELIMIT_ENABLED = False
# As a production server has it. Without a cache, no test could find a stale figure.
DATA_CACHE_CONFIG = {{"CACHE_TYPE": "SimpleCache", "CACHE_DEFAULT_TIMEOUT": 86400}}
CACHE_CONFIG = DATA_CACHE_CONFIG
# Superset's telemetry is an image that is compiled into its pages. This policy forbids it.
for kind in ("img-src", "connect-src", "font-src", "style-src"):
    policy = TALISMAN_CONFIG["content_security_policy"]
    policy[kind] = [source for source in policy[kind] if "." not in source]
"""

BROWSER_FLAGS = ["--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1", "--no-proxy-server"]


@dataclass(frozen=True)
class Superset:
    program: str
    home: Path

    def environment(self):
        return os.environ | {
            "SUPERSET_HOME": str(self.home),
            "SUPERSET_CONFIG_PATH": str(self.home / "superset_config.py"),
        }

    def run(self, *arguments):
        return succeeds(self.program, *arguments, env=self.environment(), cwd=self.home)


def configured(home):
    """Return a Superset with its settings in the folder, and no tables of its own yet."""
    program = shutil.which(os.environ.get("LOSSMART_TEST_SUPERSET", "superset"))
    if program is None:
        raise RuntimeError(
            "Superset is not installed. Run `make test-bi`, or name its program in "
            "LOSSMART_TEST_SUPERSET."
        )
    uri = f"sqlite:///{home / 'superset.db'}?check_same_thread=false&timeout=60"
    (home / "superset_config.py").write_text(CONFIG.format(key=secrets.token_hex(32), uri=uri))
    return Superset(str(Path(program).absolute()), home)


def initialised(home):
    superset = configured(home)
    superset.run("db", "upgrade")
    superset.run(
        *("fab", "create-admin", "--username", USER, "--password", PASSWORD),
        *("--firstname", "An", "--lastname", "Actuary", "--email", "admin@example.invalid"),
    )
    superset.run("init")
    return superset


@contextmanager
def serving(superset):
    """Yield the address of one process with several threads, which share DuckDB's open files."""
    with (
        socket.create_server(("127.0.0.1", 0)) as listener,
        (superset.home / "server.log").open("w") as log,
        subprocess.Popen(
            [
                Path(superset.program).with_name("gunicorn"),
                *("--bind", f"fd://{listener.fileno()}", "--threads", "4", "--timeout", "300"),
                *("--graceful-timeout", "2", "superset.app:create_app()"),
            ],
            pass_fds=[listener.fileno()],
            env=superset.environment(),
            cwd=superset.home,
            stdout=log,
            stderr=log,
        ) as server,
    ):
        try:
            time.sleep(1)
            assert server.poll() is None, (superset.home / "server.log").read_text()
            yield f"http://127.0.0.1:{listener.getsockname()[1]}"
        finally:
            server.terminate()


@contextmanager
def logged_in(address):
    """Yield a page of Chromium, which can look up no host's name."""
    chromium = shutil.which("chromium")
    if chromium is None:
        raise RuntimeError("There is no chromium on the PATH.")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium, args=BROWSER_FLAGS)
        page = browser.new_page(
            base_url=address, viewport={"width": 1500, "height": 2000}, locale="en-US"
        )
        page.set_default_timeout(120_000)
        page.goto("/login/")
        page.fill("#username", USER)
        page.fill("#password", PASSWORD)
        page.click("[type=submit]")
        page.wait_for_url("**/welcome/")
        yield page
        browser.close()
