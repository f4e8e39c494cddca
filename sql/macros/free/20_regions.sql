create or replace macro distribution_fit(x, distribution) as
    _rarerain_distribution_fit(list(x::double), distribution);

comment on macro distribution_fit is 'distribution_fit(x, distribution)
Aggregate: a gev, glo (generalised logistic), gno (generalised normal), pe3 (Pearson III) or gpa (generalised Pareto) by L-moments, as {distribution, location, scale, shape, status}. For pe3 those are the mean, standard deviation and skewness. For the others a negative shape is a heavy tail.
Example: select distribution_fit(x, ''glo'') from unnest([31, 58, 42, 37, 95, 44, 61, 49]) as sample(x)';


create or replace macro distribution_quantile(fit, return_period) as
    _rarerain_distribution_quantile(
        struct_extract(fit, 'distribution'), struct_extract(fit, 'location'), struct_extract(fit, 'scale'),
        struct_extract(fit, 'shape'), return_period
    ).value;

comment on macro distribution_quantile is 'distribution_quantile(fit, return_period)
The value that a fit from distribution_fit exceeds once in return_period years.
Example: select distribution_quantile({distribution: ''pe3'', location: 50, scale: 15, shape: 1.2}, 100)';


create or replace macro discordancy(cv, skew, kurtosis) as
    struct_extract(_rarerain_discordancy(list([cv, skew, kurtosis]::double[]), cv, skew, kurtosis), 'value');

comment on macro discordancy is 'discordancy(cv, skew, kurtosis)
Aggregate: used with OVER on a row for each gauge, its discordancy among the others. Above 3 is discordant in a region of 15 or more. NULL with fewer than five gauges.
Example: select discordancy(0.2 + sin(range) / 50, 0.2 + sin(2 * range) / 9, 0.15 + cos(range) / 20) over () from range(9)';


create or replace macro regional_tests(n, cv, skew, kurtosis, simulations := 500, seed := 0) as
    _rarerain_regional_tests(list([n, cv, skew, kurtosis]::double[]), simulations, seed);

comment on macro regional_tests is 'regional_tests(n, cv, skew, kurtosis, simulations := 500, seed := 0)
Aggregate: the tests of Hosking and Wallis, over a row of record length and L-moment ratios for each gauge. It gives {gauges, cv, skew, kurtosis, h1, h2, h3, z_glo, z_gev, z_gno, z_pe3, z_gpa, status}. H below 1 is acceptably homogeneous and above 2 heterogeneous. A distribution fits if its Z is within 1.64 of zero.
Example: select regional_tests(50, 0.2 + sin(range) / 50, 0.2 + sin(2 * range) / 9, 0.15 + cos(range) / 20) from range(9)';


create or replace macro eta_test(x, eta, simulations := 500, seed := 0) as
    _rarerain_eta_test(list(x::double), eta, simulations, seed);

comment on macro eta_test is 'eta_test(x, eta, simulations := 500, seed := 0)
Aggregate: whether the LH-kurtosis of a sample is that of its GEV, by simulation, as {kurtosis, expected, z, p_value, status}. Choose the smallest eta that passes.
Example: select eta_test(x, 1) from unnest([31, 58, 42, 37, 95, 44, 61, 49]) as sample(x)';
