with files as (
    {{ union_input_files() }}
),

all_rows as (
    {{ union_input_rows('source_file, status') }}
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
    nullif(array_to_string(files.notes, ' '), '') as notes,
    coalesce(files.rows_read, counts.rows_read, 0) as rows_read,
    coalesce(files.rows_duplicate, counts.rows_duplicate, 0) as rows_duplicate,
    coalesce(counts.rows_rejected, 0) as rows_rejected,
    dialects.sheet
from files
inner join dialects on files.input = dialects.input and files.file = dialects.file
inner join mappings on files.input = mappings.input and files.file = mappings.file
left join counts on files.input = counts.input and files.file = counts.source_file
where
    if(
        (select list(seen.origin) @> ['user', 'synthetic'] from files as seen),
        error(
            'inputs: your data and synthetic demo data never share a database. Remove the latter.'
        ),
        true
    )
order by files.input, files.file
