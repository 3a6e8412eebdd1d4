"""Lossmart: property-casualty insurance files in, one database of finished analyses out.

The statistics also work from a notebook: each analysis has a package, such as `lossmart.reserves`.
A module or name that starts with an underscore is private and may change.
"""

from lossmart.errors import LossmartError, NotEstimableError

__all__ = ["LossmartError", "NotEstimableError", "__version__"]

__version__ = "0.1.0"
