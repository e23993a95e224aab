"""Asking a server, and putting its answers in a form that the clock and the port do not touch."""

import csv
import io
import re
from xml.etree import ElementTree
from zipfile import ZipFile

import requests

# The API gives moments in the server's zone.
SETTINGS = {"timezone": "Europe/London", "slice_seconds": 0.1}
EVENT_FIELDS = ("UID", "SEQUENCE", "DTSTART", "DTEND", "SUMMARY", "DESCRIPTION", "LOCATION")


def get(server, path, token=None):
    headers = {"Authorization": f"Bearer {token}"} if token else {}
    return requests.get(server.url + path, headers=headers, allow_redirects=False, timeout=60)


def ask(server, path, token=None):
    response = get(server, path, token)
    if response.status_code != 200:
        return response.status_code
    response.encoding = "utf-8"
    if "json" in response.headers["Content-Type"]:
        return response.json(object_hook=lambda each: _without_port(each, server))
    return _content(path.partition("?")[0], response.content.replace(server.url.encode(), b""))


def student_links(server, token):
    rows = csv.DictReader(ask(server, "/api/v1/publications/1/links.csv", token))
    return {row["student"]: {"page": row["page"], "calendar": row["calendar"]} for row in rows}


def event_uids(server, links):
    feeds = {student: ask(server, its["calendar"]) for student, its in links.items()}
    return {student: sorted(event["UID"] for event in feed) for student, feed in feeds.items()}


def resumed_from(server):
    """The iteration at which each job's first slice in the server's log began."""
    return dict(reversed(re.findall(r"run=(\d+) .*iterations=(\d+)\.\.", server.log.read_text())))


def submit(browser, address, action=None, **form):
    """Fill in a form of the page at `address`."""
    proof = re.search(r'name="csrf_token" value="([^"]+)"', browser.get(address).text)[1]
    response = browser.post(action or address, data=form | {"csrf_token": proof})
    response.raise_for_status()
    return response


def _without_port(answer, server):
    return answer | {"url": answer["url"].removeprefix(server.url)} if "url" in answer else answer


def _content(name, data):
    match name.rpartition(".")[2]:
        case "zip":
            archive = ZipFile(io.BytesIO(data))
            return {each: _content(each, archive.read(each)) for each in archive.namelist()}
        case "xlsx":
            return _sheets(ZipFile(io.BytesIO(data)))
        case "ics":
            return _events(data.replace(b"\r\n ", b"").decode())
    return data.decode("utf-8-sig").splitlines()


def _events(text):
    line = re.compile(rf"^({'|'.join(EVENT_FIELDS)})[:;](.*)\r$", re.M)
    return [
        dict(line.findall(each)) for each in re.findall("BEGIN:VEVENT.*?END:VEVENT", text, re.S)
    ]


def _sheets(workbook):
    def find(part, tag):
        is_there = f"xl/{part}.xml" in workbook.namelist()
        root = ElementTree.fromstring(workbook.read(f"xl/{part}.xml") if is_there else "<none/>")
        return root.findall(f".//{{*}}{tag}")

    def text(cell):
        own = "".join(cell.itertext())
        return shared[int(own)] if cell.get("t") == "s" else own

    shared = ["".join(each.itertext()) for each in find("sharedStrings", "si")]
    return {
        sheet.get("name"): ["|".join(map(text, row)) for row in find(f"worksheets/sheet{n}", "row")]
        for n, sheet in enumerate(find("workbook", "sheet"), 1)
    }
