"""Every route, as someone who should not get in."""

import pytest

PUBLIC = {"static", "health.healthz", "sign_in.form", "sign_in.with_link", "sign_in.with_password"}
SAMPLES = {"ending": "csv", "action": "cancel", "secret": "x", "filename": "base.css"}


def every_route(app):
    urls = app.url_map.bind("localhost")
    for rule in app.url_map.iter_rules():
        values = {name: SAMPLES.get(name, 1) for name in rule.arguments}
        for method in rule.methods - {"HEAD", "OPTIONS"}:
            yield rule, method, urls.build(rule.endpoint, values, method)


@pytest.mark.parametrize("headers", [{}, {"Authorization": "Bearer wrong"}])
def test_a_stranger_is_turned_away_everywhere(app, ann, headers):
    ann.start_run()
    let_in = set()
    for rule, method, path in every_route(app):
        response = app.test_client().open(path, method=method, headers=headers)
        if path.startswith("/api/"):
            assert (response.status_code, list(response.json)) == (401, ["error"]), path
        elif not (response.location or "").startswith("/sign-in"):
            let_in.add(rule.endpoint)
    assert let_in == PUBLIC


def test_no_change_is_made_without_a_csrf_token(app, ann):
    ann.start_run()
    changes = [(method, path) for _, method, path in every_route(app) if method != "GET"]
    assert len(changes) > 8
    for method, path in changes:
        response = ann.browser.open(path, method=method)
        assert (response.status_code, "out of date" in response.text) == (400, True), path


def test_users_text_stays_text_in_pages(ann):
    markup = "<img src=x>"
    ann.upload(f"student,exam,{markup}\nann,{markup},\n", name=markup, periods=2)
    ann.api("POST", "runs", json={"instance": 1})
    for path in ("/", "/problems", "/problems/1", "/runs/1"):
        page = ann.browser.get(path)
        assert "&lt;img src=x&gt;" in page.text
        assert markup not in page.text
        assert "default-src 'self'" in page.headers["Content-Security-Policy"]
