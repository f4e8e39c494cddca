-- Put a plan's results into the draft. The plan's files are the views planned_* and fitted_*.
create or replace temp table replaced as
select site_id, method from planned_stale
union all
select site_id, method from planned_retired;

create or replace temp macro alike(a, b) as
    coalesce(abs(a - b) <= 1e-12 * abs(b), a is null and b is null);

-- One row for each current estimate of a replaced site, with whether the refit gave it again.
create or replace temp table outgoing as
select
    held.rowid as row_id, site_id, method, duration_minutes, return_period,
    held.dry_year_chance is null and held.depth_mm is not null as lacks_cautions,
    coalesce(
        fresh.status = held.status and fresh.latitude = held.latitude and fresh.longitude = held.longitude
        and fresh.extrapolated is not distinct from held.extrapolated
        and fresh.flagged_points is not distinct from held.flagged_points
        and alike(fresh.depth_mm, held.depth_mm) and alike(fresh.index_mm, held.index_mm)
        and alike(fresh.lower_mm, held.lower_mm) and alike(fresh.upper_mm, held.upper_mm)
        and alike(100 + fresh.adjustment_percent, 100 + held.adjustment_percent)
        and alike(fresh.sliding_factor, held.sliding_factor)
        and fresh.climate_source is not distinct from held.climate_source and alike(fresh.climate_factor, held.climate_factor)
        and alike(fresh.climate_factor_upper, held.climate_factor_upper) and alike(fresh.record_year, held.record_year)
        and (lacks_cautions or (
            alike(fresh.without_doubted_mm, held.without_doubted_mm) and alike(fresh.dry_year_chance, held.dry_year_chance)
            and alike(fresh.undeclared_share, held.undeclared_share)
        )),
        false
    ) as stands,
    fresh.without_doubted_mm, fresh.dry_year_chance, fresh.undeclared_share
from internal.estimates as held
semi join replaced using (site_id, method)
left join fitted_estimates as fresh using (site_id, method, duration_minutes, return_period)
where held.superseded_by is null;

-- An estimate of format 6 lacks three columns. Filling them in is no change.
update internal.estimates
set without_doubted_mm = outgoing.without_doubted_mm, dry_year_chance = outgoing.dry_year_chance, undeclared_share = outgoing.undeclared_share
from outgoing
where estimates.rowid = row_id and stands and lacks_cautions;

insert into internal.estimates by name
select *, $refit_id as refit_id
from fitted_estimates
anti join (from outgoing where stands) using (site_id, method, duration_minutes, return_period);

update internal.estimates
set superseded_by = $refit_id
where rowid in (select row_id from outgoing where not stands);

insert into internal.causes
select $refit_id, site_id, method, reason, load_ids
from planned_stale
semi join (from outgoing where not stands) using (site_id, method);

delete from internal.fitted_curves as held
using replaced
where held.site_id = replaced.site_id and held.method = replaced.method;

insert into internal.fitted_curves by name
select *, (select checks_version from internal.settings) as checks_version, $refit_id as refit_id from fitted_curves;

delete from internal.curve_pieces as held
using replaced
where held.site_id = replaced.site_id and held.method = replaced.method;

insert into internal.curve_pieces by name from fitted_pieces;

-- Records and touches are those of the plan's snapshot, so whatever was loaded since stays pending.
delete from internal.fitted_records;
insert into internal.fitted_records by name from planned_records;
delete from internal.touches where snapshot <= $from_snapshot;

insert into refits by name
select
    $refit_id as refit_id, timezone('UTC', now()) as refitted_at,
    $curves_fitted as curves_fitted, $curves_kept as curves_kept,
    (
        select count(*) from internal.estimates where refit_id = $refit_id
    ) + (
        select count(*) from outgoing
        anti join fitted_estimates using (site_id, method, duration_minutes, return_period)
    ) as estimates_changed,
    $is_full as is_full, $from_snapshot as from_snapshot, $settings as settings,
    $package_version as package_version, $plan_id as plan_id;
