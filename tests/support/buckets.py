"""An S3-compatible server of the tests' own: SeaweedFS, on free local ports, with made-up keys."""

import json
import os
import shutil
import socket
import subprocess
import time
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass

import s3fs

KEY, SECRET = "MADEUPKEY7Q4XW2", "made/up+secret9Zr4Tb6Yn"
BUCKET = "fleet"
_PORTS = [
    f"-{part}.port{kind}" for part in ("master", "volume", "filer", "s3") for kind in ("", ".grpc")
]


@dataclass(frozen=True)
class Server:
    endpoint: str
    pid: int

    def environment(self):
        """This process's, in which a client can find no other server and no other key."""
        return {name: value for name, value in os.environ.items() if "AWS_" not in name} | {
            "AWS_ENDPOINT_URL": self.endpoint,
            "AWS_ACCESS_KEY_ID": KEY,
            "AWS_SECRET_ACCESS_KEY": SECRET,
            "AWS_DEFAULT_REGION": "us-east-1",
            "AWS_EC2_METADATA_DISABLED": "true",
            "AWS_CONFIG_FILE": os.devnull,
            "AWS_SHARED_CREDENTIALS_FILE": os.devnull,
        }

    def files(self):
        os.environ["AWS_EC2_METADATA_DISABLED"] = "true"
        return s3fs.S3FileSystem(
            key=KEY,
            secret=SECRET,
            endpoint_url=self.endpoint,
            client_kwargs={"region_name": "us-east-1"},
            use_listings_cache=False,
        )

    def upload(self, folder, name):
        """Return the URL of a copy of the folder."""
        for path in folder.rglob("*"):
            if path.is_file():
                key = f"{BUCKET}/{name}/{path.relative_to(folder).as_posix()}"
                self.files().put_file(str(path), key)
        return f"s3://{BUCKET}/{name}"


def free_ports(count):
    with ExitStack() as stack:
        probes = [stack.enter_context(socket.create_server(("127.0.0.1", 0))) for _ in range(count)]
        return [probe.getsockname()[1] for probe in probes]


@contextmanager
def running_server(folder):
    """Yield a server with one empty bucket, whose data goes into the folder."""
    program = shutil.which(os.environ.get("LOSSMART_TEST_WEED", "weed"))
    if program is None:
        raise RuntimeError(
            "SeaweedFS is not installed. conda-forge has it as seaweedfs. Put its program `weed` "
            "on the PATH, or name it in LOSSMART_TEST_WEED."
        )
    folder.mkdir(parents=True, exist_ok=True)
    credentials = [{"accessKey": KEY, "secretKey": SECRET}]
    user = {"name": "tests", "credentials": credentials, "actions": ["Admin"]}
    (folder / "users.json").write_text(json.dumps({"identities": [user]}))
    ports = dict(zip(_PORTS, free_ports(len(_PORTS)), strict=True))
    command = [program, "server", "-dir=.", "-ip=127.0.0.1", "-ip.bind=127.0.0.1"]
    command += ["-master.telemetry=false", "-master.peers=none", "-volume.max=64"]
    command += ["-s3", "-s3.config=users.json", "-s3.port.iceberg=0"]
    command += [f"{flag}={port}" for flag, port in ports.items()]
    with (
        (folder / "log").open("w") as log,
        subprocess.Popen(command, cwd=folder, stdout=log, stderr=log) as process,
    ):
        try:
            _wait_for(ports["-s3.port"], process, folder / "log")
            server = Server(f"http://127.0.0.1:{ports['-s3.port']}", process.pid)
            server.files().mkdir(BUCKET)
            yield server
        finally:
            process.kill()


def _wait_for(port, process, log):
    deadline = time.monotonic() + 120
    while process.poll() is None and time.monotonic() < deadline:
        with socket.socket() as probe:
            if probe.connect_ex(("127.0.0.1", port)) == 0:
                return
        time.sleep(0.2)
    raise RuntimeError(f"SeaweedFS did not start:\n{log.read_text()[-2000:]}")
