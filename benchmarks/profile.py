"""Where a build's time goes: `python -m benchmarks.profile [INPUT_FOLDER]`.

The steps run one after another, so that each second belongs to one. A build overlaps them.
"""

import sys
import tempfile
import time
from collections import Counter
from pathlib import Path
from unittest import mock

from lossmart.cli.tables import table_lines
from lossmart.warehouse import drafting
from lossmart.warehouse.build import build
from lossmart.warehouse.manifest import load_project
from lossmart.warehouse.request import Listener, Request

_STEPS_SHOWN = 12


class _Timer(Listener):
    def __init__(self) -> None:
        self.seconds: Counter[str] = Counter()
        self._last = time.perf_counter()

    def on_step(self, name: str, done: int, total: int) -> None:
        now = time.perf_counter()
        self.seconds[name] += now - self._last
        self._last = now


def main() -> None:
    models, timer = load_project().models, _Timer()
    overrides = {"input_dir": sys.argv[1]} if sys.argv[1:] else {}
    with tempfile.TemporaryDirectory() as folder, mock.patch.object(drafting, "_STEPS_AT_ONCE", 1):
        build(Request(output=Path(folder, "profile.duckdb"), overrides=overrides), timer)
    timer.on_step("publishing", 0, 0)

    shown = dict(timer.seconds.most_common(_STEPS_SHOWN))
    others: Counter[str] = Counter()
    for name in timer.seconds.keys() - shown.keys():
        kind = f"other {models[name].path.suffix} models" if name in models else "tests, publishing"
        others[kind] += timer.seconds[name]
    total = timer.seconds.total()
    rows = [*shown.items(), *others.most_common(), ("all", total)]
    shares = [(name, round(seconds, 1), f"{seconds / total:.0%}") for name, seconds in rows]
    print(*table_lines(["step", "seconds", "share"], shares), sep="\n")


if __name__ == "__main__":
    main()
