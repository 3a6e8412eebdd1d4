-- An accidents file with no rows says that there were none. Only its absence calls for simulation.
select
    not exists (select 1 from {{ files_of('accidents') }})
    and {{ setting('simulated_copies') }} > 0 as is_simulated
