-- No triangle goes without an estimate or a reason.
{% call when_all_are_built() %}
    select
        triangles.insurer_id,
        triangles.line
    from {{ ref('triangles') }} as triangles
    anti join {{ ref('reserve_estimates') }} using (insurer_id, line)
    anti join {{ ref('estimate_skips') }} as skips
        on triangles.insurer_id = skips.scope_id and starts_with(skips.reason, triangles.line)
{% endcall %}
