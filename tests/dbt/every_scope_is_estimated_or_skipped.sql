{% call when_all_are_built() -%}
    select
        scope,
        scope_id
    from {{ ref('reserve_scopes') }}
    except
    select
        scope,
        scope_id
    from {{ ref('reserve_bias') }}
    except
    select
        scope,
        scope_id
    from {{ ref('reserve_skips') }}
    where subject in ('regression', 'no_intercept')
{% endcall %}
