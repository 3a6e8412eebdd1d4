with files as (
    {{ union_inputs('INPUT_files') }}
),

all_rows as (
    {{ union_inputs('input_INPUT', "'INPUT' as input, source_file, status") }}
),

doubts as (
    {{ union_built(['reading_doubts'], ["select '' as input, '' as file, '' as note"]) }}
),

counts as (
    select
        input,
        source_file,
        count(*) as rows_read,
        count(*) filter (status = 'duplicate') as rows_duplicate,
        count(*) filter (status = 'rejected') as rows_rejected
    from all_rows
    group by input, source_file
),

dialects as (
    select
        input,
        file,
        unnest(dialect)
    from files
),

sources as (
    select
        input,
        file,
        unnest(sources, recursive := true),
        generate_subscripts(sources, 1) as source_order
    from files
),

mappings as (
    select
        input,
        file,
        string_agg(column_name || ': ' || description, '; ' order by source_order) as column_mapping
    from sources
    group by input, file
)

select
    files.input,
    files.file,
    files.origin,
    files.checksum,
    files.format,
    dialects.encoding,
    dialects.separator,
    cast(dialects.header_row as integer) as header_row,
    files.decimal_mark,
    files.known_layout,
    mappings.column_mapping,
    nullif(array_to_string(list_append(files.notes, doubts.note), ' '), '') as notes,
    coalesce(counts.rows_read, 0) as rows_read,
    coalesce(counts.rows_duplicate, 0) as rows_duplicate,
    coalesce(counts.rows_rejected, 0) as rows_rejected,
    dialects.sheet
from files
inner join dialects on files.input = dialects.input and files.file = dialects.file
inner join mappings on files.input = mappings.input and files.file = mappings.file
left join counts on files.input = counts.input and files.file = counts.source_file
left join doubts on files.input = doubts.input and files.file = doubts.file
order by files.input, files.file
