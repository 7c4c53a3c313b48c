"""A whole lesson in Chromium, with a teacher and three phones."""

import io
import re

import pandas as pd
import pytest
from playwright.sync_api import expect

from tests.classroom.pages import phone
from tests.support import cli
from tests.ui.conftest import browser, chromium  # noqa: F401
from tests.ui.driving import LAPTOP, PHONE, Visitor, button

pytestmark = pytest.mark.browser


class WiFi:
    """Carries a page's websockets. When it is down they stay open but silent, as on a phone."""

    def __init__(self, page):
        self.up = True
        page.route_web_socket("**/line/*", self.carry)

    def carry(self, socket):
        server = socket.connect_to_server()
        socket.on_message(lambda message: self.up and server.send(message))
        server.on_message(lambda message: self.up and socket.send(message))


def type_in(page, offer, demand):
    """By keyboard alone."""
    page.get_by_label("Your offer").fill(offer)
    page.keyboard.press("Tab")
    page.keyboard.type(demand)
    page.keyboard.press("Enter")


def saved(page):
    return page.get_by_role("status").get_by_text("Saved", exact=True)


def test_a_whole_lesson(browser, classroom):  # noqa: F811
    url = classroom.students_url
    visitors = [Visitor(browser, url, viewport=size) for size in (LAPTOP, PHONE, PHONE, PHONE)]
    screen, ann, bob, late = (visitor.page for visitor in visitors)
    screen.goto(classroom.teacher_url)
    expect(screen.get_by_role("img", name="QR code")).to_be_visible()
    assert classroom.teacher_url.partition("=")[2] not in screen.url + screen.content()

    # Stage 1: a slip, a decimal comma, a double tap, a reload and lost Wi-Fi.
    ann.goto("/")
    type_in(ann, "45", "3")
    expect(ann.get_by_role("status")).to_contain_text("from 0 to 10")
    expect(ann.get_by_label("Your offer")).to_have_attribute("aria-invalid", "true")
    ann.get_by_label("Your offer").fill("4,5")
    button(ann, "Send").dblclick()
    expect(saved(ann)).to_be_visible()
    name = ann.locator("#name").inner_text()
    ann.reload()
    expect(saved(ann)).to_be_visible()
    expect(ann.locator("#name")).to_have_text(name)

    wifi = WiFi(bob)
    bob.clock.install()
    bob.goto("/")
    expect(button(bob, "Send")).to_be_visible()
    wifi.up = False
    type_in(bob, "3", "1")
    bob.clock.fast_forward(5100)
    expect(bob.get_by_role("alert")).to_contain_text("No connection")
    expect(saved(bob)).to_be_hidden()
    expect(screen.get_by_text("1 of 2 have answered")).to_be_visible()
    wifi.up = True
    expect(saved(bob)).to_be_visible()

    expect(screen.locator("svg")).to_have_count(0)
    button(screen, "Reveal the answers").click()
    expect(screen.get_by_text("needs 3 answers")).to_be_visible()
    expect(screen.get_by_role("img", name="Offers").locator(".bar")).to_have_count(11)
    button(screen, "Take more answers").click()
    with phone(url, "third") as third:
        third.send("3.75", "2")
    button(screen, "Reveal the answers").click()
    expect(screen.get_by_role("row", name="Mean offer")).to_contain_text("37.5%")
    expect(screen.get_by_role("img", name="Offers").locator(".bar")).to_have_count(21)
    expect(button(ann, "Send")).to_be_hidden()

    # Stage 2: model agents, a late arrival, two worlds, and a phone that was locked.
    screen.get_by_label("Model agents").fill("6")
    button(screen, "Start stage 2").click()
    late.goto("/")
    type_in(late, "5", "0")
    expect(saved(late)).to_be_visible()
    button(screen, "Split the room").click()
    wifi.up = False
    for turn in (2, 3):
        button(screen, "End the turn").dblclick(delay=100)
        expect(ann.get_by_role("heading", level=1)).to_contain_text(f"Turn {turn} · ")
        expect(screen.get_by_role("heading", level=1)).to_have_text(f"Survival: turn {turn}")
    wifi.up = True
    bob.evaluate("document.dispatchEvent(new Event('visibilitychange'))")
    for student in (ann, bob, late):
        expect(student.get_by_role("heading", level=1)).to_contain_text("Turn 3")
        expect(
            student.get_by_text(re.compile("Richer players offer|Nobody is richer"))
        ).to_be_visible()
        expect(student.get_by_role("listitem").first).to_be_visible()
        assert student.evaluate("document.documentElement.scrollWidth <= innerWidth")

    button(screen, "Show the results").click()
    expect(screen.get_by_role("img", name="Dear world: Offers").locator(".path")).to_have_count(1)
    expect(screen.get_by_text("The paper states a rate of 1")).to_be_visible()
    table = pd.read_csv(io.StringIO(screen.request.get("/class.csv").text()))
    assert table.groupby("turn").size().to_dict() == {0: 3, 1: 10, 2: 10}
    assert "stage 2: survival" in screen.request.get("/report.txt").text()
    assert '"mean_offer": 0.375' in cli("compare", classroom.path, "--json").stdout

    # The next class: the phones that are still open join it by themselves.
    screen.on("dialog", lambda dialog: dialog.accept())
    button(screen, "Room and network…").click()
    button(screen, "Start a new class").click()
    expect(ann.get_by_label("Your offer")).to_be_empty()
    button(screen, "Rehearse").click()
    expect(screen.get_by_text("Rehearsal: synthetic students")).to_be_visible()
    expect(screen.get_by_text("30 of 33 have answered")).to_be_visible()
    assert [fault for visitor in visitors for fault in visitor.faults] == []
