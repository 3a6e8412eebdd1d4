"""A regression's law terms, and the states on which each one rests."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations

import numpy as np
import pandas as pd

from lossmart.law.specifications import Specification, interaction
from lossmart.numerics.arrays import Flags


@dataclass(frozen=True)
class LawTerm:
    name: str
    treated_states: int
    #: Those without the term in the same years.
    other_states: int
    #: The coefficients that make it up.
    added: tuple[str, ...]
    subtracted: tuple[str, ...] = ()

    def fewer_states(self) -> int:
        return min(self.treated_states, self.other_states)


def law_terms(rows: pd.DataFrame, spec: Specification) -> Iterator[LawTerm]:
    """Yield the specification's law terms, with their reported sums and differences."""
    states, years = rows.domicile_state.to_numpy(), rows.year.to_numpy()
    is_on = {term: rows[term].to_numpy() == 1 for term in spec.law_terms}
    # Within states, a term is measured against the years that have no term at all.
    is_reference = ~np.any(list(is_on.values()), axis=0)
    informative = set(pd.unique(states[is_reference] if spec.effects else states))

    def compared(term: str, among: Flags | bool) -> tuple[int, int]:
        is_treated = is_on[term] & among
        others = pd.unique(states[~is_on[term] & np.isin(years, years[is_treated])])
        return len(informative.intersection(pd.unique(states[is_treated]))), len(others)

    if not spec.is_by_form:
        yield from (LawTerm(term, *compared(term, True), (term,)) for term in is_on)
        return
    is_mutual = rows.is_mutual.to_numpy() == 1
    of_both = {}
    for term in is_on:
        stock, mutual = compared(term, ~is_mutual), compared(term, is_mutual)
        of_both[term] = min(stock[0], mutual[0]), min(stock[1], mutual[1])
        yield LawTerm(term, *stock, (term,))
        yield LawTerm(interaction(term), *of_both[term], (interaction(term),))
        yield LawTerm(f"{term}_mutual_total", *mutual, (term, interaction(term)))
    for early, late in combinations(is_on, 2):
        treated, others = map(min, of_both[early], of_both[late])
        name = interaction(f"{late}_less_{early}")
        yield LawTerm(name, treated, others, (interaction(late),), (interaction(early),))
