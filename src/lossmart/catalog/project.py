"""Where the dbt project is."""

from pathlib import Path

PACKAGE_DIR = Path(__file__).resolve().parents[1]

# A wheel carries the project inside the package. A checkout has it at the root.
PROJECT_DIR = PACKAGE_DIR / "_dbt" if (PACKAGE_DIR / "_dbt").is_dir() else PACKAGE_DIR.parents[1]
