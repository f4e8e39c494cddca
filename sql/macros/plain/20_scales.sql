create or replace macro gringorten(rank, n) as
    (_rarerain_checked(rank, rank between 1 and n, 'rank must be from 1 to n') - 0.44)
    / (_rarerain_checked(n, n >= 1, 'n must be 1 or more') + 0.12);

comment on macro gringorten is 'gringorten(rank, n)
Gringorten''s plotting position, (rank - 0.44) / (n + 0.12), which is the non-exceedance probability of a rank among n values. Rank 1 is the smallest.
Example: select gringorten(50, 50)';


create or replace macro gumbel_variate(probability) as
    -ln(-ln(_rarerain_checked(probability, probability > 0 and probability < 1, 'probability must be between 0 and 1')));

comment on macro gumbel_variate is 'gumbel_variate(probability)
The Gumbel reduced variate, -ln(-ln(probability)), of a non-exceedance probability.
Example: select gumbel_variate(1 - 1 / 100)';


-- The atanh form of -ln(1 - 1 / T) keeps its precision for the longest return periods.
create or replace macro _rarerain_variate(years) as
    -ln(2 * atanh(1 / (2 * _rarerain_checked(years, years > 1, 'return_period must be a number of years above 1') - 1)));

-- (1 - exp(-k y)) / k, exact as k nears 0.
create or replace macro _rarerain_bend(k, y) as
    2 * exp(-k * y / 2) * sinh((k + 1e-30) * y / 2) / (k + 1e-30);

create or replace macro gev_quantile(fit, return_period) as
    struct_extract(fit, 'location')
    + _rarerain_checked(struct_extract(fit, 'scale'), struct_extract(fit, 'scale') > 0, 'scale must be above 0')
    * _rarerain_bend(struct_extract(fit, 'shape')::double, _rarerain_variate(return_period));

comment on macro gev_quantile is 'gev_quantile(fit, return_period)
The value that a generalised extreme value (GEV) distribution exceeds once in return_period years. It is location + scale (1 - exp(-shape y)) / shape, where y is the Gumbel variate of 1 - 1 / return_period. fit is a struct of location, scale and shape, as gev_fit gives. A negative shape is a heavy tail.
Example: select gev_quantile({location: 50, scale: 15, shape: -0.1}, 100)';
