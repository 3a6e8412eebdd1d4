-- A claim is in a policy's year or in core.unmatched_claims.
{% call when_all_are_built() %}
    with counts as (
        select
            (select sum(years.claim_count) from {{ ref('earned_years') }} as years) as counted,
            count(distinct (insurer_id, claim_id, accident_date, policy_id)) as covered
        from {{ ref('claims') }}
        anti join {{ ref('unmatched_claims') }} using (insurer_id, line, claim_id, accident_date)
    )

    select * from counts
    where counted <> covered
{% endcall %}
