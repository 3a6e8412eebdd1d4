"""The inputs. Any `Input` in a module of this folder is one."""

from lossmart.catalog.analyses import ANALYSES, inputs_of
from lossmart.catalog.columns import Input
from lossmart.catalog.discovery import declared_in

_DECLARED = {declared.name: declared for declared in declared_in(__name__, Input)}

#: By name, in the order in which the analyses read them.
INPUTS = {name: _DECLARED[name] for name in [*inputs_of(list(ANALYSES)), *_DECLARED]}
