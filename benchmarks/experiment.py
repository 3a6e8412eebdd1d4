"""The telematics paper's whole experiment, built as `lossmart build` does it and timed by stage.

Run as a module with an input folder, it prints each stage's seconds as JSON.
"""

import json
import sys
import time
from pathlib import Path

from lossmart.warehouse.pipeline import build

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

    def on_progress(step: str, _done: int, _total: int) -> None:
        if step in _STAGES:
            end(_STAGES[step])

    build(Path("experiment.duckdb"), {"input_dir": sys.argv[1]}, [], on_progress)
    end("Scores, rates, tests and publishing")
    print(json.dumps(seconds))


if __name__ == "__main__":
    main()
