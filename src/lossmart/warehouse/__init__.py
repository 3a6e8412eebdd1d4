"""Run dbt aside, and publish its database in one rename."""
