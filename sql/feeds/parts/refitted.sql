-- One row for each site that has been fitted or retired since a refit.
create or replace temp table refitted as
select site_id from snapshot.internal.fitted_curves where refit_id > $since
union
select site_id from snapshot.internal.estimates where superseded_by > $since;
