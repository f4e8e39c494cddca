-- One row for each site at which a load could be tried, shuffled in a way that is the same every time.
select site_id, latitude, longitude, list_position(['site', 'gauge', 'grid'], kind) - 1 as kind
from snapshot.internal.candidate_sites
order by hash(site_id);
