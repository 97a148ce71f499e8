"""The guard, on a server of the test's own."""

import http.client
from urllib.parse import urlsplit

import httpx
import pytest

from mrcpsp_cp.editor.server.guard import MOST_SENT, MOST_UPLOADED


@pytest.fixture
def link(serve, user):
    return serve(user.desk)


def status(link, path, method="GET", **headers):
    """The path is sent just as it is written, and no body is."""
    address = urlsplit(link)
    connection = http.client.HTTPConnection(address.hostname, address.port, timeout=30)
    headers = {name.replace("_", "-"): value for name, value in headers.items()}
    connection.request(method, path.format(address.path.strip("/")), headers=headers)
    try:
        return connection.getresponse().status
    finally:
        connection.close()


def test_nothing_is_answered_without_the_token(link):
    assert urlsplit(link).hostname == "127.0.0.1"
    for path in ("", "api/screen", "editor/main.js", "gantt/gantt.js"):
        assert status(link, "/{}/" + path) == 200
        assert {status(link, start + path) for start in ("/", "/x/", "/{}x/", "/%C3%A9/")} == {403}


def test_another_host_or_origin_is_refused(link):
    own = urlsplit(link).netloc
    assert status(link, "/{}/api/stop", "POST", Origin=f"http://{own}") == 200
    assert status(link, "/{}/api/screen", Host="plans.example") == 403
    for origin in ("null", "http://plans.example", "http://127.0.0.1:1", f"https://{own}"):
        assert status(link, "/{}/api/stop", "POST", Origin=origin) == 403


def test_no_request_names_a_file(link, site):
    for path in ("editor/../server.py", "editor/%2e%2e/server.py", str(site), "editor/"):
        assert status(link, "/{}/" + path) == 404
    (site.parent / "days.txt").write_text("2027-03-08\n")
    with httpx.Client(base_url=link, trust_env=False) as client:
        step = {"kind": "set days off", "text": str(site.parent / "days.txt")}
        taken = client.post("api/take", json={"step": step, "tab": "t", "seen": 10**9})
        opened = client.post("api/open", json={"kind": "saved", "id": ".."})
        discarded = client.post("api/discard", json={"name": ".."})
    assert "is not a date" in taken.json()["refusal"]
    assert opened.json() == discarded.json() == {"refusal": "those edits are no longer there"}


def test_a_long_request_is_refused_before_it_is_read(link):
    assert status(link, "/{}/api/open", "POST", Content_Length=str(MOST_UPLOADED + 1)) == 413
    assert status(link, "/{}/api/take", "POST", Content_Length=str(MOST_SENT + 1)) == 413
    assert status(link, "/{}/api/open", "POST", Transfer_Encoding="chunked") == 411
