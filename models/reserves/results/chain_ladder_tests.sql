select
    valuations.insurer_id,
    valuations.line,
    valuations.valuation_date,
    tests.measure || '_chain_ladder' as method,
    tests.test,
    tests.statistic,
    tests.expected,
    tests.std_error,
    tests.p_value,
    tests.p_value < {{ setting('significance_level') }} as is_rejected
from {{ ref('mack_tests') }} as tests
inner join {{ ref('valuations') }} as valuations using (valuation_id)
order by valuations.insurer_id, valuations.line, method, tests.test
