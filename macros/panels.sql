{# Each company-year's Herfindahl index of `premiums`, none negative, over the values of `part`. #}
{% macro herfindahls(relation, part) -%}
    select
        company_code,
        year,
        least(sum(amount * amount order by amount) / pow(sum(amount order by amount), 2), 1) as hhi
    from (
        select company_code, year, sum(premiums order by premiums) as amount
        from {{ relation }}
        where premiums > 0
        group by company_code, year, {{ part }}
    )
    group by company_code, year
{%- endmacro %}


{# The panel's measures that are studied as outcomes. #}
{% macro risk_columns() -%}
    leverage_risk, leverage_risk_total, asset_risk, asset_risk_with_mortgages, underwriting_risk
{%- endmacro %}


{# Whether any of a specification's terms is significantly positive, by a map named `rises`. #}
{% macro any_rises(specification, terms, ending='') -%}
    ({% for term in terms -%}
        rises['{{ specification }}.{{ term }}{{ ending }}']{{ ' or ' if not loop.last }}
    {%- endfor %})
{%- endmacro %}
