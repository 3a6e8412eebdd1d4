-- From an eighth of the book's mean frequency to eight times it, in round figures.
with book as (
    select sum(claims) / sum(exposure) as frequency from {{ ref('premium_cells') }}
),

frequencies as (
    select cast(printf('%.2g', book.frequency * 2 ** doublings.power) as double) as manual_frequency
    from book
    cross join generate_series(-3, 3) as doublings (power)
)

select
    frequencies.manual_frequency,
    cast(seen.years as integer) as years,
    cast(counts.claims as integer) as claims,
    cast(latest.claims as integer) as last_year_claims,
    {{ frequency_modifier(
        'seen.years', 'counts.claims', 'latest.claims', 'frequencies.manual_frequency'
    ) }} as frequency_modifier,
    {{ severity_modifier('seen.years', 'counts.claims', 'frequencies.manual_frequency') }}
        as severity_modifier,
    frequency_modifier * severity_modifier as modifier
from {{ ref('rating_plan') }} as plan
cross join frequencies
cross join generate_series(1, 10) as seen (years)
cross join generate_series(0, 5) as counts (claims)
cross join generate_series(0, 5) as latest (claims)
where latest.claims = counts.claims or (latest.claims < counts.claims and seen.years > 1)
order by frequencies.manual_frequency, seen.years, counts.claims, latest.claims
