create or replace temp table maxima_before as
select gauge_id, duration_minutes, water_year, depth_mm, step_minutes from internal.maxima where not excluded;
