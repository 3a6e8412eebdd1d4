"""Numerical routines that the analyses share. They know nothing of insurance, dbt or DuckDB."""
