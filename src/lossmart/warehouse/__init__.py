"""Runs the dbt project's models, scores, and publishes. It is the only code that knows dbt."""
