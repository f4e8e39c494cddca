create or replace macro arf_handbook(area_km2, duration_hours) as
    _rarerain_arf_handbook(area_km2, duration_hours).value;

comment on macro arf_handbook is 'arf_handbook(area_km2, duration_hours)
The Flood Estimation Handbook''s areal reduction factor, which turns a point depth into the mean depth over an area. It is 1 - b D^-a, where D is the duration in hours, and a and b depend on the area in square km. It was fitted in the UK.
Example: select arf_handbook(250, 24)';


create or replace macro arf_tp29(area_km2, duration_hours) as
    _rarerain_arf_tp29(area_km2, duration_hours).value;

comment on macro arf_tp29 is 'arf_tp29(area_km2, duration_hours)
The US Weather Bureau''s areal reduction factor of TP-29, in Leclerc and Schaake''s form: 1 - exp(-1.1 t^0.25) + exp(-1.1 t^0.25 - 0.01 A), for t in hours and A in square miles. Give the area in square km. It is NULL outside 30 minutes to 24 hours, and above 400 square miles (1,036 square km).
Example: select arf_tp29(259, 1)';


create or replace macro arf_arr(area_km2, duration_hours, return_period, region) as
    _rarerain_arf_arr(area_km2, duration_hours, return_period, region).value;

comment on macro arf_arr is 'arf_arr(area_km2, duration_hours, return_period, region)
The areal reduction factor of Australian Rainfall and Runoff 2019, which turns a point depth into the mean depth over an area, for a return period in years. region is one of its ten zones, and may be NULL for 12 hours or less. The factor is NULL outside 2 to 2,000 years, beyond 7 days, above 30,000 square km, and above 1,000 for 12 hours or less.
Example: select arf_arr(245, 24, 100, ''East Coast North'')';


create or replace macro arf_gamma(shape, rate, mean_correlation, point_depth_mm) as
    _rarerain_arf_gamma(shape, rate, mean_correlation, point_depth_mm).value;

comment on macro arf_gamma is 'arf_gamma(shape, rate, mean_correlation, point_depth_mm)
The areal reduction factor for a point depth in mm, if all point rainfall has a gamma distribution with this shape and rate per mm (Witter 1984, equations 3.33 to 3.38). Areal rain then has the same mean, and the variance times mean_correlation, the mean correlation between points in the area. The factor is the areal depth that is exceeded equally often, over the point depth.
Example: select arf_gamma(0.232, 0.105, 0.856, 33.4)';


create or replace macro arf_bell(areal_fit, point_fit, return_period, correlation := 0.7) as
    _rarerain_arf_bell(_rarerain_pot(areal_fit), _rarerain_pot(point_fit), return_period, correlation);

comment on macro arf_bell is 'arf_bell(areal_fit, point_fit, return_period, correlation := 0.7)
Bell''s areal reduction factor, which is the areal depth over the point depth of the same return period, as {factor, standard_error}. Each fit is a result of pot_fit. The standard error is by equation 3.42 of Witter (1984), where correlation is that between the errors of the two depths.
Example: select arf_bell({location: 21.2, scale: 6.2, peaks: 58, years: 29}, {location: 22.6, scale: 7.9, peaks: 58, years: 29}, 10)';


create or replace macro storm_reduction(form, area_km2, alpha, beta := null, gamma := null) as
    _rarerain_storm_reduction(form, area_km2, alpha, beta, gamma).value;

comment on macro storm_reduction is 'storm_reduction(form, area_km2, alpha, beta := NULL, gamma := NULL)
The mean depth over an area round a storm''s centre, over the depth at the centre (Witter 1984, table 3.19). The forms boyer, court, square_root and linear take alpha alone. horton and nicks_igo take beta too, and kraijenhoff takes all three. For example, horton is exp(-alpha A^beta), for A in square km.
Example: select storm_reduction(''horton'', 500, 0.01, 0.5)';


create or replace macro storm_reduction_fit(area_km2, depth_mm, form := 'horton') as
    _rarerain_storm_reduction_fit(list([area_km2, depth_mm]::double[]), form);

comment on macro storm_reduction_fit is 'storm_reduction_fit(area_km2, depth_mm, form := ''horton'')
Aggregate: a form of storm_reduction fitted by least squares to a storm''s mean depths over several areas, as {form, centre_mm, alpha, beta, gamma, rms_error_mm, status}. centre_mm is the fitted depth at the storm''s centre.
Example: select storm_reduction_fit(km2, mm) from (values (25, 180), (250, 160), (2500, 118), (9000, 80)) as storm(km2, mm)';
