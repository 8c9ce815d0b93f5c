from decimal import Decimal
from http.server import BaseHTTPRequestHandler, HTTPServer
from threading import Thread
from xml.etree import ElementTree

from core.charts import Bar, bar_chart
from core.pdf import html_to_pdf
from tests.paper import text_of


def test_a_document_can_fetch_neither_a_file_nor_a_url(tmp_path):
    asked = []

    class Recorder(BaseHTTPRequestHandler):
        def do_GET(self):
            asked.append(self.path)
            self.send_error(404)

    sheet = tmp_path / "other.css"
    sheet.write_text('p::after { content: "Leaked" }')
    with HTTPServer(("127.0.0.1", 0), Recorder) as server:
        Thread(target=server.serve_forever, args=(0.01,)).start()
        urls = (f"http://127.0.0.1:{server.server_port}/x", sheet.as_uri(), f"asset:{sheet}")
        pdf = html_to_pdf("".join(f'<link rel="stylesheet" href="{url}"><img src="{url}">' for url in urls) + "<p>Hi")
        server.shutdown()
    assert (asked, text_of(pdf)) == ([], "Hi Page 1 of 1")


def test_words_with_ligatures_can_be_searched_for():
    assert text_of(html_to_pdf("<p>Our office is on the fifth floor")).startswith("Our office is on the fifth floor")


def test_a_chart_is_to_scale_and_says_its_values():
    bars = [Bar("Apr", Decimal(1200)), Bar("May", None), Bar("<Jun>", 600, marked=True), Bar("Jul", -23)]
    svg = ElementTree.fromstring(bar_chart(bars, title="Usage", unit="kWh"))
    tall, half, credit = (float(bar.get("height")) for bar in svg.iter("rect"))
    assert tall == 2 * half
    assert 0 < credit < 2
    assert svg.get("aria-label") == "Usage. Apr: 1,200 kWh; <Jun>: 600 kWh, estimated; Jul: -23 kWh"
    assert not any("style" in each.attrib for each in svg.iter())


def test_a_chart_of_nothing_is_still_drawn():
    assert len(ElementTree.fromstring(bar_chart([Bar("May", 0)], title="Usage")).findall("rect")) == 1
    assert ElementTree.fromstring(bar_chart([], title="Usage")).findall("rect") == []
