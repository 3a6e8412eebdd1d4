with files as (
    {{ union_input_files() }}
),

selected as (
    select unnest(string_split(analyses, ', ')) as analysis from {{ ref('invocation') }}
),

needs as (
    {% for analysis, inputs in analysis_needs().items() %}
        select
            '{{ analysis }}' as analysis,
            unnest({{ inputs }}) as input
        {{ 'union all' if not loop.last }}
    {% endfor %}
),

met as (
    select analysis from needs
    where input in (select files.input from files)
)

select
    analysis,
    input,
    list_contains({{ inputs_with_seeds() }}, input) as has_seed
from needs
where
    analysis in (select selected.analysis from selected)
    and analysis not in (select met.analysis from met)
