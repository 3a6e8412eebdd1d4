with terms as (
    select * from {{ ref('policy_terms') }}
),

edges as (
    select distinct
        policy_id,
        line,
        unnest([effective_date, end_date]) as start_date
    from terms
),

stretches as (
    select
        *,
        lead(start_date) over (partition by policy_id, line order by start_date) as next_date
    from edges
),

-- Where terms overlap, the one that started later replaces the other, as an endorsement does.
covered as (
    select
        terms.* exclude (end_date),
        stretches.start_date,
        least(stretches.next_date, terms.cancellation_date) as end_date,
        count_if(coalesce(terms.cancellation_date > stretches.start_date, true)) over stretch
        > 1 as replaces_another
    from stretches
    inner join terms
        on
            stretches.policy_id = terms.policy_id
            and stretches.line = terms.line
            and stretches.start_date >= terms.effective_date
            and stretches.start_date < terms.end_date
    window stretch as (partition by stretches.policy_id, stretches.line, stretches.start_date)
    qualify terms.effective_date = max(terms.effective_date) over stretch
)

select * from covered
where end_date > start_date
