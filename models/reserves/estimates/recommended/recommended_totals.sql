with origins as (
    select
        estimated.*,
        recommended.ultimate,
        recommended.ultimate - coalesce(estimated.paid_loss, 0) as reserve
    from {{ ref('recommended_origins') }} as recommended
    inner join {{ ref('estimated_origins') }} as estimated using (valuation_id, origin_date)
),

sums as (
    select
        valuation_id,
        sum(reserve) as reserve,
        {{ complete_sum('paid_loss') }} as paid_loss,
        {{ complete_sum('incurred_loss') }} as incurred_loss,
        sum(ultimate) / nullif(greatest({{ complete_sum('earned_premium') }}, 0), 0) as loss_ratio,
        bool_or(least(paid_loss, incurred_loss) < 0) as has_negative,
        sum(reserve) filter (earned_premium <= 0) as unpriced_reserve
    from origins
    group by valuation_id
),

blank_origins as (
    select distinct valuation_id
    from {{ ref('valued_cells') }} as cells
    anti join {{ ref('estimated_origins') }} using (valuation_id, origin_date)
    where cells.is_estimated
)

select
    valuation_id,
    'recommended' as method,
    fits.std_error,
    sums.paid_loss,
    if(fits.basis like '%booked%', sums.incurred_loss - sums.paid_loss, null) as booked_reserve,
    coalesce(
        if(
            fits.is_stale or blank_origins.valuation_id is not null,
            'An origin has no amount at the valuation date.',
            null
        ),
        {{ doubt(
            reserve='sums.reserve',
            held='sums.incurred_loss - sums.paid_loss',
            std_error='fits.std_error',
            loss_ratio='sums.loss_ratio',
            has_negative='sums.has_negative',
            leverage='null',
            largest_factor='null'
        ) }},
        case
            when fits.disagreement > 0.5 then 'The methods that it blends are far apart.'
            when fits.basis like '%premium' and sums.unpriced_reserve > 0.1 * sums.reserve
                then 'Much of it is for origins that have no positive premium.'
            when fits.links < 3
                then 'The triangle has too little history, so it rests on other insurers'' pattern.'
            when
                not fits.is_known_line and try_cast({{ setting('tail') }} as double) is null
                and fits.ultimate * (1 - fits.pattern[fits.last_age]) > sums.reserve / 3
                then 'Much of it is a tail borrowed from a guessed line. Name the line, or a tail.'
            when fits.misfit > 4 then 'The losses develop far from the pattern that it borrows.'
        end
    ) as reason,
    nullif(concat_ws(
        ' ',
        if(fits.is_known_line, null, 'Its line is not one of the six that were tested.'),
        if(fits.is_yearly, null, 'Only whole years were tested.'),
        if(fits.last_age < 120, 'It has fewer than the ten years that were tested.', null),
        if(
            fits.last_age < 120 and try_cast({{ setting('tail') }} as double) is null
            and fits.ultimate * (1 - fits.pattern[fits.last_age]) > sums.reserve / 3,
            'Over a third of it is a borrowed tail, beyond the triangle''s last age.',
            null
        ),
        if(
            fits.prior_speed <> 1 or fits.misfit > 2.5,
            'Its losses develop unlike those of the tested books.',
            null
        ),
        if(
            fits.untested_share > 0.1,
            'Over a tenth of it falls due after ten years, where no test reached.',
            null
        ),
        if(
            valuations.valuation_date < make_date(fits.prior_vintage, 12, 31),
            'Its priors were fitted on years after its valuation.',
            null
        )
    ), '') as caveats
from {{ ref('recommended_fits') }} as fits
inner join sums using (valuation_id)
inner join {{ ref('valuations') }} as valuations using (valuation_id)
left join blank_origins using (valuation_id)
