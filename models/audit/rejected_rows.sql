with all_rows as (
    {{ union_input_rows('source_file, source_line, rejection') }}
),

rejected as (
    select
        input,
        source_file,
        source_line,
        unnest(rejection)
    from all_rows
    where rejection is not null
)

select
    input,
    source_file as file,
    source_line as line,
    column_name,
    value,
    reason
from rejected
order by input, file, line
