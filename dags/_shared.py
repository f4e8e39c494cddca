import os
import pkgutil
from datetime import UTC, datetime, timedelta
from typing import Any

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


def postgres() -> tuple[str | None, str]:
    """The URL and the schema of the export."""
    return os.environ.get("RARERAIN_POSTGRES_URL"), os.environ.get("RARERAIN_POSTGRES_SCHEMA") or "rarerain"


def notifier() -> Any:
    """The notifier, callback or list of them that RARERAIN_NOTIFIER names, as `module:name`."""
    name = os.environ.get("RARERAIN_NOTIFIER")
    return pkgutil.resolve_name(name) if name else None
