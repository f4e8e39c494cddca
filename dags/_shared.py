from datetime import UTC, datetime, timedelta

from airflow.sdk import Asset

RECORDS = Asset("rarerain_records")
DESIGN_RAINFALL = Asset("rarerain_design_rainfall")

COMMON = {
    "start_date": datetime(2026, 1, 1, tzinfo=UTC),
    "catchup": False,
    "max_active_runs": 1,
    "tags": ["rarerain"],
    "default_args": {"retries": 3, "retry_delay": timedelta(seconds=30)},
}
