with cells as (
    select * from {{ ref('premium_cells') }}
),

terms as (
    select
        cell,
        term
    from {{ ref('premium_terms') }}
    where term <> 'base'
    union all
    select
        cells.cell,
        factors.rating || '=' || factors.reference_level as term
    from cells
    inner join {{ ref('policy_ratings') }} as ratings using (ratings_id)
    inner join {{ ref('rating_factors') }} as factors using (rating)
    where coalesce(ratings.value, '(missing)') = factors.reference_level
    union all
    select
        cell,
        'course=untrained' as term
    from cells
    where
        course_level = 'untrained'
        and (select bool_or(every.course_level <> 'untrained') from cells as every)
),

levels as (
    select
        terms.term,
        split_part(terms.term, '=', 1) as rating,
        coalesce(nullif(regexp_extract(terms.term, '(?s)=(.*)', 1), ''), '(each unit)') as level,
        cast(sum(cells.exposure) as double) as exposure,
        cast(sum(cells.claims) as bigint) as claims
    from terms
    inner join cells using (cell)
    group by terms.term
)

select
    levels.rating,
    levels.level,
    {% for prefix, measure in (
        ('', 'loss'), ('frequency_', 'frequency'), ('severity_', 'severity')
    ) %}
        if(base.{{ measure }} is null, null, coalesce((factors.{{ measure }}).estimate, 1))
            as {{ prefix }}relativity,
        (factors.{{ measure }}).ci_low as {{ prefix }}ci_low,
        (factors.{{ measure }}).ci_high as {{ prefix }}ci_high,
    {% endfor %}
    factors.term is null as is_base,
    levels.exposure,
    levels.claims,
    numbers.base_value,
    numbers.unit,
    numbers.lowest,
    numbers.highest
from levels
inner join {{ ref('premium_factors') }} as base on base.term = 'base'
left join {{ ref('premium_factors') }} as factors on levels.term = factors.term
left join {{ ref('premium_numbers') }} as numbers on levels.term = numbers.rating
where levels.exposure > 0
order by levels.rating, levels.level
