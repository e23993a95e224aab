"""What the office is told about the draft and what is published."""

import io

from pypdf import PdfReader

PRINTED = ("doors", "rooms", "student?name=Zebedee")
WARNING = "Not published: this draft differs from version"


def test_a_drafts_printouts_warn_only_while_it_differs_from_what_is_published(drafted):
    def warnings():
        answer = drafted.person.api("GET", f"seasons/{drafted.id}/doors.pdf")
        sheets = [page.extract_text() for page in PdfReader(io.BytesIO(answer.data)).pages]
        return {WARNING in text for text in (*map(drafted.page, PRINTED), *sheets)}

    drafted.publish()
    drafted.set_room("Hall", seats=41)
    assert warnings() == {False}
    drafted.place(HIST3000=4)
    assert warnings() == {True}
    published = f"/timetables/{drafted['published']}/rooms"
    assert published in drafted.page("doors")
    page = drafted.read(published)
    assert "This is the version that students see." in page
    assert 'id="superseded"' not in page
