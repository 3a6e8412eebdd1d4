with all_rows as (
    {{ union_input_rows('source_file, source_line, status, unreadable_cells') }}
),

cells as (
    select
        input,
        source_file,
        source_line,
        unnest(unreadable_cells, recursive := true)
    from all_rows
    where unreadable_cells is not null and status <> 'rejected'
)

select
    input,
    source_file as file,
    source_line as line,
    column_name,
    value,
    reason
from cells
order by input, file, line, column_name
