-- One row for each curve, and each load that changed a record within its reach. `pairs` knows a curve by its rowid.
insert into reached
select site_id, method, load_id
from snapshot.internal.fitted_curves
join pairs on curve = fitted_curves.rowid;
