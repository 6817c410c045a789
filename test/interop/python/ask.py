"""Asks Unleash's Python SDK about flags. Reads jobs from the first file named, and writes answers to the second."""

import json
import logging
import sys
import tempfile

from UnleashClient import UnleashClient


class Complaints(logging.Handler):
    def __init__(self):
        super().__init__(logging.WARNING)
        self.messages = []

    def emit(self, record):
        self.messages.append(self.format(record))


def answer(client, name, context):
    variant = client.get_variant(name, context)
    payload = variant.get("payload") or {}
    on = client.is_enabled(name, context)
    return [on, variant["feature_enabled"], variant["name"], payload.get("type", ""), payload.get("value", "")]


def run(job, number):
    complaints = Complaints()
    logging.root.handlers = [complaints]
    with tempfile.TemporaryDirectory() as cache:
        client = UnleashClient(
            job["url"],
            "interop",
            instance_id=f"job-{number}",
            custom_headers=job["headers"],
            cache_directory=cache,
            disable_metrics=True,
            refresh_interval=3600,
        )
        client.initialize_client()
        answers = [[answer(client, name, context) for name in job["names"]] for context in job["contexts"]]
        client.destroy()
    return {"answers": answers, "complaints": complaints.messages}


with open(sys.argv[1], encoding="utf-8") as jobs, open(sys.argv[2], "w", encoding="utf-8") as results:
    json.dump([run(job, number) for number, job in enumerate(json.load(jobs))], results)
