from dataclasses import replace

import pytest
from openapi_spec_validator import validate
from prometheus_client.parser import text_string_to_metric_families
from sqlalchemy import update

from store.db.tables import Worker
from store.queue import workers


@pytest.fixture
def config(config):
    return replace(config, smtp_url="smtp://relay.example", mail_from="examplan@example.org")


def metrics(person):
    response = person.browser.get("/metrics")
    families = text_string_to_metric_families(response.text)
    return {(s.name, *s.labels.values()): s.value for each in families for s in each.samples}


def test_the_status_page_and_the_metrics_follow_the_workers(ann, database):
    ann.start_run(time="10m")
    with database.transaction() as session:
        workers.beat(session, "7@host", 3)
    page = ann.browser.get("/status").text
    assert "0 of 3" in page
    assert "No worker is alive" not in page
    assert "No scheduler is alive" in page
    expected = {
        ("examplan_slots",): 3,
        ("examplan_runs", "queued"): 1,
        ("examplan_queued_seconds",): 600,
    }
    assert expected.items() <= metrics(ann).items()

    with database.transaction() as session:
        session.execute(update(Worker).values(seen_at=Worker.seen_at - 300))
    assert "No worker is alive" in ann.browser.get("/status").text
    assert metrics(ann)["examplan_workers",] == 0


def test_only_an_administrator_reads_why_mail_fails(app, ann, admin, database):
    with database.transaction() as session:
        workers.beat(session, "8@host", 0, "relay.example said no.")
    assert "E-mail cannot be sent" in ann.browser.get("/status").text
    assert "relay.example" not in ann.browser.get("/status").text
    assert "relay.example said no." in admin.browser.get("/status").text
    assert app.test_client().get("/healthz").json["mail"] is False
    assert metrics(ann)["examplan_mail_up",] == metrics(ann)["examplan_delivery_up",] == 0

    with database.transaction() as session:
        workers.beat(session, "8@host", 0)
    assert "Give it EXAMPLAN_SMTP_URL too" in admin.browser.get("/status").text
    with database.transaction() as session:
        workers.beat(session, "8@host", 0, "")
    assert metrics(ann)["examplan_mail_up",] == 1


def test_the_openapi_description_is_valid_and_has_every_route(app, ann):
    description = ann.api("GET", "openapi.json").json
    validate(description)
    routes = [rule for rule in app.url_map.iter_rules() if rule.endpoint.startswith("api_")]
    described = [
        key for path in description["paths"].values() for key in path if key != "parameters"
    ]
    assert len(described) == len(routes) > 15
