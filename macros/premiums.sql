{# The filed rating formula. `price_policy` stores these, so they keep to SQL that DuckDB 1.1 can
   load, which has no stored `if`. #}

{# A level of the rating `course`. #}
{% macro course_level(course, years_since) -%}
    coalesce(substr({{ course_term(course, years_since) }}, 8), 'untrained')
{%- endmacro %}


{# One row a `risk`, with the products of its relativities. `given` has `risk`, `rating` and
   `value`. A level that the tables lack gets 1, and a number beyond those seen the nearest. #}
{% macro product_of_relativities(given, relativities, factors) -%}
    select
        risk,
        product(coalesce(frequency_relativity, 1) ** units order by rating) as frequency_relativity,
        product(coalesce(severity_relativity, 1) ** units order by rating) as severity_relativity,
        string_agg(case when is_unseen then rating end, ', ' order by rating) as unseen_ratings
    from (
        select
            asked.risk,
            asked.rating,
            filed.frequency_relativity,
            filed.severity_relativity,
            coalesce(
                (least(greatest(asked.number, filed.lowest), filed.highest) - filed.base_value)
                / filed.unit,
                1
            ) as units,
            case
                when filed.rating is null then asked.rating <> 'course' or asked.level <> 'untrained'
                else coalesce(asked.number not between filed.lowest and filed.highest, false)
            end as is_unseen
        from (
            select
                risk,
                rating,
                coalesce(known.is_number, false) as is_number,
                case
                    when isfinite(try_cast(given.value as double)) then try_cast(given.value as double)
                end as number,
                case when known.is_number or given.value is null then '(missing)' else given.value end
                    as level
            from {{ given }} as given
            full join (
                select
                    risks.risk,
                    kinds.rating,
                    kinds.is_number
                from (select distinct risk from {{ given }}) as risks
                cross join (
                    select
                        rating,
                        bool_or(unit is not null) as is_number
                    from {{ relativities }}
                    group by rating
                ) as kinds
            ) as known using (risk, rating)
        ) as asked
        left join {{ relativities }} as filed
            on
                asked.rating = filed.rating
                and case
                    when asked.is_number and asked.number is not null then filed.unit is not null
                    else
                        lower(asked.level) = lower(filed.level)
                        or asked.number = try_cast(filed.level as double)
                end
        where asked.rating not in (select rating from {{ factors }} where kind = 'unused')
        qualify row_number() over (
            partition by asked.risk, asked.rating
            order by asked.level = filed.level desc, filed.level asc
        ) = 1
    ) as rated
    group by risk
{%- endmacro %}


{# These three are for full years in a row, at `frequency` expected claims in each. #}
{% macro risk_factor(years, claims, frequency) -%}
    coalesce(
        (plan.frequency_credibility_constant + {{ claims }})
        / (plan.frequency_credibility_constant + {{ years }} * {{ frequency }}),
        1
    )
{%- endmacro %}


{% macro frequency_modifier(years, claims, last_claims, frequency) -%}
    case
        when {{ years }} = 0 then 1
        else
            (1 - plan.carry_over) * {{ risk_factor(years, claims, frequency) }}
            + plan.carry_over * {{ last_claims }} / {{ frequency }}
    end
{%- endmacro %}


{% macro severity_modifier(years, claims, frequency) -%}
    {{ risk_factor(years, claims, frequency) }} ** coalesce(plan.severity_elasticity, 0)
{%- endmacro %}


{# These take `plan` for the row of `rating_plan`, and `risks` for rows with `elapsed` years since
   the plan's, an `exposure`, and a relativity and a modifier for frequency and for severity. #}
{% macro manual(measure) -%}
    (plan.base_{{ measure }} * (1 + plan.{{ measure }}_trend) ** risks.elapsed * risks.{{ measure }}_relativity)
{%- endmacro %}


{% macro premium_columns() -%}
    {%- set claims = 'risks.exposure * risks.frequency_modifier * ' ~ manual('frequency') -%}
    {%- set severity = 'risks.severity_modifier * ' ~ manual('severity') -%}
    {{ claims }} as expected_claims,
    {{ severity }} as expected_severity,
    {{ claims }} * {{ severity }} as pure_premium,
    risks.frequency_modifier * risks.severity_modifier as experience_modifier,
    {{ with_expenses(claims ~ ' * ' ~ severity, 'risks.exposure') }} as indicated_premium
{%- endmacro %}


{% macro with_expenses(losses, exposure) -%}
    ({{ losses }} * (1 + plan.claim_expense_ratio) + plan.fixed_expense * {{ exposure }})
    / (1 - plan.variable_expense_ratio - plan.profit_margin)
{%- endmacro %}


{# A date as a year with a fraction. #}
{% macro decimal_year(date) -%}
    (year({{ date }}) + (dayofyear({{ date }}) - 1) / dayofyear(make_date(year({{ date }}), 12, 31)))
{%- endmacro %}
