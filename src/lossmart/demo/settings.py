"""The settings in which the demo differs from the defaults."""

from pathlib import Path

from lossmart.intake.config import CONFIG_FILE

DEMO_SETTINGS = {
    # The data runs to 2016, so that the backtest can show what happened next.
    "valuation_date": "2007-12-31",
    # The paper's 100 would take a quarter of the telematics build.
    "simulated_copies": 20,
    "variable_expense_ratio": 0.25,
    "profit_margin": 0.05,
}


def write_demo_settings(folder: Path) -> str:
    """Write the folder's `lossmart.yml` unless it has one, and return a line that says so."""
    path = folder / CONFIG_FILE
    lines = [f"{name}: {value}" for name, value in DEMO_SETTINGS.items()]
    text = "# The demo's settings. Remove them when you put your own data here.\nsettings:\n"
    text += "".join(f"  {line}\n" for line in lines)
    if path.exists() and path.read_bytes() != text.encode():
        return f"{path}: left as it is (the demo's settings are {', '.join(lines)})"
    path.write_bytes(text.encode())
    return f"{path}: the demo's settings ({', '.join(lines)})"
