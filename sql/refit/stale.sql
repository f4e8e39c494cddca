-- One row for each site and method that must be fitted, with the first reason that applies.
create or replace temp table stale as
with fitted as (
    select distinct site_id, method, site_digest, basis, checks_version from snapshot.internal.fitted_curves
),

loads_behind as (
    select site_id, method, list_sort(list(load_id) filter (load_id > 0)) as load_ids
    from (
        from reached
        union
        select site_id, method, load_id
        from wanted
        join fitted using (site_id, method)
        join (select coalesce(site_id, gauge_id) as site_id, load_id from touches) using (site_id)
        where wanted.site_digest != fitted.site_digest
    )
    group by all
),

judged as (
    select
        wanted.*,
        case
            when fitted.site_id is null then 'new'
            when fitted.checks_version < $checks_version and wanted.basis != fitted.basis
                then 'new checks of the data, and a changed method'
            when fitted.checks_version < $checks_version then 'new checks of the data'
            when wanted.site_digest != fitted.site_digest then 'site changed'
            when wanted.basis != fitted.basis then 'settings or method changed'
            when loads_behind.site_id is not null then 'records changed'
            when $full then 'full refit'
        end as reason,
        coalesce(load_ids, []) as load_ids
    from wanted
    left join fitted using (site_id, method)
    left join loads_behind using (site_id, method)
)

from judged where reason is not null;

-- One row for each site and method that is no longer asked for.
create or replace temp table retired as
select distinct site_id, method
from snapshot.internal.fitted_curves
anti join wanted using (site_id, method);

-- One row for each site and method whose stored estimates a refit would replace or remove, where it stood then.
create or replace temp view outdated as
select distinct site_id, method, latitude, longitude
from snapshot.internal.fitted_curves
semi join (select site_id, method from stale union all from retired) using (site_id, method);
