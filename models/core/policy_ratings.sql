with entries as (
    select
        ratings_id,
        unnest(json_keys(ratings)) as rating,
        unnest(json_extract_string(ratings, '$.*')) as value
    from {{ ref('rating_sets') }}
)

select * from entries
where rating <> 'status'
order by ratings_id, rating
