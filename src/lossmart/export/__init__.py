"""Tables and query results as files and text, for people who do not use DuckDB."""
