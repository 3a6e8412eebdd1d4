-- A price goes by behaviour alone, so scoring neither reads nor simulates accidents.
select false as is_simulated
