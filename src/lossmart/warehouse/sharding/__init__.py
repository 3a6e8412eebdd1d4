"""Run dbt models shard by shard, in this process or on a Dask cluster."""
