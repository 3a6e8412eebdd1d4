"""One HTML file that holds its styles, scripts and data."""

import base64
import gzip
import hashlib
import json
from importlib.resources import files
from urllib.parse import quote

from jinja2 import Environment, StrictUndefined
from plotly.offline import get_plotlyjs

from lossmart import __version__
from lossmart.report.html.content import Exhibit, Report
from lossmart.report.html.payload import payload, profiles_payload

_SCRIPTS = (
    "format.js",
    "tables.js",
    "figures.js",
    "charts.js",
    "exhibits.js",
    "profiles.js",
    "views.js",
)


def render(report: Report) -> str:
    """Return the whole page."""
    scripts = [get_plotlyjs(), "\n".join(map(_asset, _SCRIPTS))]
    exhibits = {
        f"{section.name}-{number}": payload(title, exhibit)
        for section in report.sections
        for number, (title, exhibit) in enumerate(section.exhibits.items(), start=1)
        if isinstance(exhibit, Exhibit)
    }
    data = {"exhibits": exhibits, "profiles": list(map(profiles_payload, report.profiles))}
    packed = gzip.compress(json.dumps(data, separators=(",", ":")).encode(), 6, mtime=0)
    environment = Environment(
        autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    return environment.from_string(_asset("report.html")).render(
        report=report,
        version=__version__,
        policy=_content_security_policy(scripts),
        styles=_asset("report.css"),
        scripts=scripts,
        data=base64.b64encode(packed).decode(),
        opens=f"insurer/{quote(report.insurer_id, safe='')}" if report.insurer_id else "summary",
    )


def _asset(name: str) -> str:
    return (files(__package__) / "assets" / name).read_text(encoding="utf-8")


def _content_security_policy(scripts: list[str]) -> str:
    """Forbid the network and any script but these. Saving a picture needs `blob:`."""
    digests = (base64.b64encode(hashlib.sha256(script.encode()).digest()) for script in scripts)
    allowed = " ".join(f"'sha256-{digest.decode()}'" for digest in digests)
    return (
        f"default-src 'none'; script-src {allowed}; style-src 'unsafe-inline'; "
        "img-src data: blob:; base-uri 'none'; form-action 'none'"
    )
