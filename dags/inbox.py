"""Loads or holds the files that have finished arriving in the inbox, and emits one event if a refit is called for.

`watch` fails once for each new problem, and is skipped for as long as one stands.
"""

import os
from datetime import timedelta
from typing import Any

from airflow.providers.standard.operators.trigger_dagrun import TriggerDagRunOperator
from airflow.sdk import DAG, get_current_context, task
from airflow.sdk.exceptions import AirflowFailException, AirflowSkipException
from rarerain.dags._shared import COMMON, RECORDS, notifier, postgres

# Importing it also registers it, for a DAG file that names only the inbox.
from rarerain.dags.approval import rarerain_approval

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

    @task
    def list_held() -> list[dict[str, Any]]:
        from rarerain._automation import approvals

        return approvals.runs_to_start()

    @task(retries=0)
    def catch_up() -> None:
        from rarerain._automation import tasks

        if not tasks.catch_up(*postgres()):
            raise AirflowSkipException("Something is still behind. The next run tries again.")

    @task(trigger_rule="all_done", retries=0, on_failure_callback=notifier())
    def watch() -> None:
        from rarerain._automation import tasks

        news, standing = tasks.watch(os.environ.get("RARERAIN_WEBHOOK_URL"))
        if news:
            raise AirflowFailException("\n".join(news))
        if standing:
            raise AirflowSkipException("\n".join(["Already reported:", *standing]))

    loaded, held = load_inbox(), list_held()
    loaded >> [announce(), held]
    [loaded, catch_up()] >> watch()
    TriggerDagRunOperator.partial(
        task_id="ask_for_approval", trigger_dag_id=rarerain_approval.dag_id, skip_when_already_exists=True, retries=0
    ).expand_kwargs(held)
