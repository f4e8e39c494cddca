"""Loads the files that have finished arriving in the inbox, and emits one event if a refit is called for."""

import os
from datetime import timedelta

from airflow.sdk import DAG, get_current_context, task
from airflow.sdk.exceptions import AirflowSkipException
from rarerain.dags._shared import COMMON, RECORDS

_EVERY = timedelta(seconds=float(os.environ.get("RARERAIN_INBOX_SECONDS", "60")))

with DAG("rarerain_inbox", schedule=_EVERY, doc_md=__doc__, **COMMON) as rarerain_inbox:

    @task
    def load_inbox() -> dict[str, list[str]]:
        from rarerain._automation import tasks

        return tasks.load_inbox()

    @task(outlets=[RECORDS])
    def announce() -> None:
        from rarerain._automation import tasks

        if not tasks.has_news(get_current_context()["run_id"]):
            raise AirflowSkipException("Nothing new is stale.")

    load_inbox() >> announce()
