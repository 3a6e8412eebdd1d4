{{ config(materialized='lossmart_sharded') }}

-- A leg's shares depend on where its accident cut it short. The trip so far does not, so here each
-- block of seconds takes the class of all the driving before it.
with counts as (
    select * from {{ ref('running_counts') }}
),

blocks as (
    select
        trip_number,
        block,
        sum(seconds_at_risk) as seconds_at_risk,
        sum(accidents) as accidents
    from counts
    group by trip_number, block
),

states as (
    select distinct
        trip_number,
        state
    from counts
),

histories as (
    select
        blocks.trip_number,
        blocks.block,
        states.state,
        {{ behavior_sums(window='earlier') }},
        0 as accidents
    from blocks
    inner join states using (trip_number)
    left join counts using (trip_number, block, state)
    window
        earlier as (
            partition by blocks.trip_number, states.state order by blocks.block
            rows between unbounded preceding and 1 preceding
        )
    qualify blocks.block > 0 and blocks.seconds_at_risk > 0
),

profiles as (
    {{ profiles('histories', 'trip_number, block') }}
),

classes as (
    {{ nearest_classes('profiles', 'trip_number, block') }}
)

select
    trip_number,
    classes.state_class,
    classes.behavior_class,
    cast(sum(blocks.seconds_at_risk) as bigint) as seconds,
    cast(sum(blocks.accidents) as bigint) as accidents
from blocks
inner join classes using (trip_number, block)
group by trip_number, classes.state_class, classes.behavior_class
