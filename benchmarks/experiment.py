"""The telematics paper's whole experiment, built as `lossmart build` does it and timed by stage.

Run as a module with an input folder, it prints each stage's seconds as JSON.
"""

import json
import sys
import time
from pathlib import Path

from lossmart.warehouse.build import build
from lossmart.warehouse.request import Listener, Request

# The demo's fleet at this scale has as many readings as the paper's.
SCALE = 9

# Each stage, by the step that ends it. Steps that run beside these count where they fall.
_STAGES = {
    "input_telematics": "Starting, and reading the file",
    "symbol_seconds": "Trips and symbols",
    "hmm_fits": "Hidden Markov models with 2 to 9 states",
    "decoded_seconds": "Decoding",
    "simulated_moves": "100 copies of each trip, and the table of seconds",
    "class_trials": "Both clusterings, each with five folds",
    "frequency_fits": "Five models, each with five folds",
}


def main() -> None:
    seconds, last = {}, time.perf_counter()

    def end(stage: str) -> None:
        nonlocal last
        seconds[stage], last = time.perf_counter() - last, time.perf_counter()

    class StageTimer(Listener):
        def on_step(self, name: str, done: int, total: int) -> None:
            if name in _STAGES:
                end(_STAGES[name])

    request = Request(output=Path("experiment.duckdb"), overrides={"input_dir": sys.argv[1]})
    build(request, StageTimer())
    end("Scores, rates, tests and publishing")
    print(json.dumps(seconds))


if __name__ == "__main__":
    main()
