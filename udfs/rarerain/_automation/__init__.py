"""Running unattended: the inbox, the bodies of the DAGs' tasks, and a local Airflow."""
