"""`python -m scripts.lowest_versions` prints a pin for the lowest version of each dependency."""

import re
import tomllib
from pathlib import Path

project = tomllib.loads(Path("pyproject.toml").read_text(encoding="utf-8"))["project"]
extras = project["optional-dependencies"]
for requirement in [*project["dependencies"], *extras["cluster"], *extras["databases"]]:
    match = re.fullmatch(r"([\w-]+)(?:\[\w+\])?[>=]=([\d.]+)(?:,.*)?", requirement)
    if match is None:
        raise SystemExit(f"{requirement} states no lowest version.")
    print(f"{match[1]}=={match[2]}")
