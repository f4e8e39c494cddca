-- Note the settings of the year and the series ($1), and the version of the checks ($2), that maxima now follow.
-- One row, which counts 1 if either is new, and otherwise 0.
update internal.settings
set derived_with = $1, checks_version = $2
where derived_with != $1 or checks_version != $2;
