"""`import_file alerts`."""

from pathlib import Path

from collections_app.heat.messages import LARGEST, heat_messages, read_page
from collections_app.heat.recording import record_check, store_messages
from collections_app.heat.terms import COUNTIES
from core.duties import Duty
from core.imports.importer import Importer, ListedRows, Source
from core.menu import Link, link
from core.tables import Row
from core.tables.columns import Choices
from rates.policy import Policy


class AlertsImporter(Importer):
    kind = "alerts"
    title = "Heat alerts"
    description = (
        "Active alerts from the National Weather Service, as GeoJSON. Any file records that today was checked."
    )
    duty = Duty.COLLECT

    @classmethod
    def next_steps(cls) -> list[Link]:
        return [link("Heat alerts", "collections:heat"), link("Today's shut-off list", "collections:shutoffs")]

    def open(self, path: Path, choices: Choices) -> Source:
        with path.open("rb") as file:
            features, more = read_page(file.read(LARGEST + 1))
        notes = ["The file points to a further page of alerts. Load that too."] if more and features else []
        return ListedRows([Row(place, {"feature": each}) for place, each in enumerate(features, 1)], notes=notes)

    def load(self, rows: list[Row]) -> None:
        counties = Policy().get(COUNTIES, self.today)
        for row in rows:
            with self.attempt(row):
                messages = heat_messages(row.values["feature"], counties, self.file_name)
                self.tally.total("About heat in our counties" if messages else "About other weather or places")
                if not store_messages(messages):
                    self.tally.skip(row)

    def finish(self) -> None:
        record_check(self.today, f"Loaded from {self.file_name}")
