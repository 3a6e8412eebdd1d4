{{ config(materialized='lossmart_sharded') }}

{{ nearest_classes(ref('leg_profiles'), 'trip_number, leg') }}
