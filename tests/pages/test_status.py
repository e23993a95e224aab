from openapi_spec_validator import validate
from prometheus_client.parser import text_string_to_metric_families
from sqlalchemy import update

from store.db.tables import Worker
from store.queue import workers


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


def test_the_openapi_description_is_valid_and_has_every_route(app, ann):
    description = ann.api("GET", "openapi.json").json
    validate(description)
    routes = [rule for rule in app.url_map.iter_rules() if rule.endpoint.startswith("api_")]
    described = [
        key for path in description["paths"].values() for key in path if key != "parameters"
    ]
    assert len(described) == len(routes) > 15
