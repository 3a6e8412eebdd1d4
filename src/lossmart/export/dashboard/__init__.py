"""The Superset dashboard: its queries, its charts, and the bundle that Superset imports."""
