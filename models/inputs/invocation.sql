-- Python models cannot see dbt's variables, so these reach them as data.
{{ describe_invocation() }}
