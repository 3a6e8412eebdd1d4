with years_since as (
    select
        unnest(range(max_years_since_course + 1)) as k,
        max_years_since_course as last_k
    from {{ ref('settings') }}
),

periods as (
    select
        'effect' as period,
        0 as first_year,
        {{ setting('course_effect_years') }} - 1 as last_year

    {% for name, first_year, last_year, condition in (
        ('year', 'k', 'if(k = last_k, 9999, k)', 'true'),
        ('through', '0', 'k', 'k between 1 and last_k - 1'),
        ('after', 'k + 1', '9999', 'k between 1 and last_k - 1')
    ) %}
        union all

        select
            '{{ name }} ' || k as period,
            {{ first_year }} as first_year,
            {{ last_year }} as last_year
        from years_since
        where {{ condition }}
    {% endfor %}
),

rates as (
    select
        measure,
        matching_cell,
        {{ net_sum('amount') }} / sum(exposure order by exposure) as untrained_rate
    from {{ ref('untrained_years') }}
    group by measure, matching_cell
),

placed as (
    select
        periods.period,
        years.*,
        years.years_since_course < 0 as is_before,
        rates.untrained_rate
    from {{ ref('measured_years') }} as years
    inner join rates using (measure, matching_cell)
    inner join periods
        on
            years.years_since_course between periods.first_year and periods.last_year
            or (years.course = 'advanced' and years.years_since_course < 0)
)

-- An advanced rider is compared with their own past, and so needs a year on each side.
select * from placed
qualify
    course = 'basic'
    or count(distinct is_before) over (partition by measure, period, policy) = 2
