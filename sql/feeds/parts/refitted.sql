-- One row for each place at which a site has been fitted, moved or retired since a refit.
create or replace temp table refitted as
select site_id, latitude, longitude from snapshot.internal.fitted_curves where refit_id > $since
union
select site_id, latitude, longitude from snapshot.internal.estimates where superseded_by > $since;
