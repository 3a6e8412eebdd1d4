select
    clustering,
    cast(classes as integer) as classes,
    mean_deviance,
    -- Of equal scores, and without any, the fewest classes win.
    row_number() over (partition by clustering order by round(mean_deviance, 12), classes) = 1
        as is_selected,
    {{ is_simulated() }} as is_simulated
from {{ ref('class_trials') }}
order by clustering, classes
