"""Triangles of simulated claims, whose true unpaid amount is known."""

import numpy as np
import pandas as pd

from tests.support.triangles import cells

FIRST_YEAR = 2014


def simulated_book(name, seed, claims=400, years=10, months=12, step=12, **options):
    """Return every cell of a book until all its claims are paid, and `years` of origins.

    A claim is reported, carries a case reserve, and is paid at once. `delay` is the mean years to
    payment. The booked reserve is `strength` times the case reserves and expected late reports.
    """
    rng = np.random.default_rng(seed)
    delay, strength = options.get("delay", 1.6), options.get("strength", 1.0)
    count = rng.poisson(claims * years)
    occurred = rng.uniform(0, 12 * years, count)
    reported = occurred + rng.exponential(3 * delay, count)
    settled = reported + rng.exponential(9 * delay, count)
    cost = 10_000 * rng.lognormal(-0.5, 1.0, count)
    guess = cost * rng.lognormal(-0.08, 0.4, count)
    rows = []
    for start in range(0, 12 * years, months):
        own = (occurred >= start) & (occurred < start + months)
        times = np.arange(start // step * step + step, 24 * years + 1, step)
        paid = (settled[own] <= times[:, None]) @ cost[own]
        case = ((reported[own] <= times[:, None]) & (settled[own] > times[:, None])) @ guess[own]
        elapsed = times[:, None] - (start + months * (np.arange(50) + 0.5) / 50)
        late = np.exp(-elapsed.clip(0) / (3 * delay)).mean(axis=1) * claims * 10_000 * months / 12
        rows.append(
            pd.DataFrame(
                {
                    "origin_date": np.datetime64(f"{FIRST_YEAR}-01") + start,
                    "age_months": times - start,
                    "paid_loss": paid,
                    "case_reserve": case,
                    "incurred_loss": paid + strength * (case + late),
                    "earned_premium": claims * 10_000 * months / 12 / 0.68,
                }
            )
        )
    book = cells(name, pd.concat(rows, ignore_index=True), months)
    return book.assign(line=options.get("line", "Commercial auto"))


def true_unpaid(book, valuation="2023-12-31"):
    """What is paid in the end on the origins that had begun, less what was paid by then."""
    seen = book[book.valuation_date <= valuation].groupby("origin_date").paid_loss.last()
    return (book.groupby("origin_date").paid_loss.last() - seen).sum()
