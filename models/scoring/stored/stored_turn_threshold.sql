select max(big_turn_degrees) as degrees from {{ ref('symbols') }}
