-- The outliers stay in, since they are the tail. The rows without a part are the whole line's.
with moments as (
    select
        window_id,
        line_number,
        part,
        count(log_ratio) as observations,
        1 - count(log_ratio) / count(*) as zero_share,
        avg(nullif(loss_ratio, 0)) as mean,
        avg(log_ratio) as log_mean,
        stddev_pop(log_ratio) as log_deviation,
        ln(mean) - log_mean as gap
    from {{ ref('window_holdings') }}
    group by window_id, line_number, rollup (part)
    having observations >= {{ setting('min_tail_risk_observations') }} and log_deviation > 1e-4
),

-- Greenwood and Durand's formula gives the gamma's maximum likelihood shape to about 0.01%.
likelihoods as (
    select
        *,
        case
            when gap <= 0.5772 then (0.5000876 + 0.1648852 * gap - 0.0544274 * gap * gap) / gap
            else
                (8.898919 + 9.05995 * gap + 0.9775373 * gap * gap)
                / (gap * (17.79728 + 11.968477 * gap + gap * gap))
        end as gamma_shape,
        gamma_shape * (ln(gamma_shape) - gap - 1) - lgamma(gamma_shape) as of_gamma,
        -ln(log_deviation) - (1 + ln(2 * pi())) / 2 as of_lognormal
    from moments
),

-- One state's few loss ratios cannot tell the two families apart, so a line's states share one.
fits as (
    select
        *,
        sum(observations * (of_gamma - of_lognormal))
            over (partition by window_id, line_number, part is null)
        > 0 as is_gamma
    from likelihoods
)

select
    risks.window_id,
    risks.year,
    risks.part,
    fits.part is null as is_fallback,
    fits.zero_share,
    if(fits.is_gamma, 'gamma', 'lognorm') as distribution,
    if(fits.is_gamma, fits.gamma_shape, fits.log_deviation) as shape,
    if(fits.is_gamma, fits.mean / fits.gamma_shape, exp(fits.log_mean)) as scale
from {{ ref('part_risks') }} as risks
inner join fits
    on
        risks.window_id = fits.window_id and risks.line_number = fits.line_number
        and coalesce(fits.part, risks.part) = risks.part
where risks.risk is not null
qualify row_number() over (partition by risks.window_id, risks.part order by fits.part is null) = 1
