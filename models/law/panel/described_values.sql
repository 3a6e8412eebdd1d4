with flags as (
    unpivot {{ ref('law_panel') }}
    on law, law_0, law_1, law_2_plus, is_mutual, is_affiliated
    into name variable value value
),

stacked as (
    select
        company_code,
        year,
        variable,
        value
    from flags

    union all

    select * from {{ ref('panel_measures') }}
)

select
    stacked.*,
    panel.is_mutual,
    panel.law = 1 as is_treated
from stacked
inner join {{ ref('law_panel') }} as panel using (company_code, year)
