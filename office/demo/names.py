"""Names and addresses that nobody could take for real ones."""

from collections.abc import Sequence
from itertools import count
from random import Random

from django.utils.text import slugify

from accounts.models.customers import Customer
from office.demo.plans import TownPlan

GIVEN = """Ada Alma Amos Anika Arlo Bea Boris Cal Carmen Cleo Dale Dara Edith Eli Emmett Esme Faye Felix Gil Greta
Hana Hugo Ida Imani Ivan Jonah José June Kai Kirsten Lars Leona Lucía Mae Marcus Mei Nadia Ned Noor Odell Opal Otis
Pearl Priya Quinn Rafael Rosa Ruth Silas Sunny Tess Theo Uma Vern Viola Walt Willa Yusuf Zeke Zoë""".split()  # noqa: SIM905
FAMILY = """Example Sample Specimen Placeholder Madeup Pretend Fictive Notreal Standin Anybody Somebody Suchlike
Demoson Demoville Testwood Testerly Mockford Mockridge Fableton Sampleton Exampleby Trialby Draftwell Proxyman
Imaginer Supposer Storybrook Figment Whatsit O'Sample McExample""".split()  # noqa: SIM905
STREETS = """Fable Storybook Daydream Folktale Makebelieve Tall-Tale Whimsy Figment Parable Yarn Riddle Lullaby
Moonbeam Neverwas Someday Nowhere Wishful Mirage Legend Fancy""".split()  # noqa: SIM905
WAYS = ("St", "Ave", "Rd", "Ln", "Way", "Loop")
TRADES = ("Hardware", "Bakery", "Feed & Seed", "Auto Repair", "Diner", "Dental", "Laundry", "Market", "Motel")


class Names:
    def __init__(self, plan: TownPlan, random: Random) -> None:
        self.plan, self.random = plan, random
        self._serial = count(100)
        self._taken: set[str] = set()

    def customer(self, *, business: bool = False, trades: Sequence[str] = ()) -> Customer:
        family, serial = self.random.choice(FAMILY), next(self._serial)
        trade, given = self.random.choice(trades or TRADES), self.random.choice(GIVEN)
        name = f"{family} {trade}" if business else f"{given} {family}"
        return Customer(
            name=name,
            is_business=business,
            phone=f"{self.plan.area_code}-555-{serial % 10_000:04}",
            email=f"{slugify(family if business else given)}{serial}@example.com",
        )

    def address(self, cities: Sequence[str] = ()) -> dict[str, str]:
        """One that has not been given out before."""
        city = self.random.choice(cities or list(self.plan.cities))
        while True:
            street = f"{self.random.randint(10, 9999)} {self.random.choice(STREETS)} {self.random.choice(WAYS)}"
            if street not in self._taken:
                self._taken.add(street)
                return {"street": street, "city": city, "state": self.plan.state, "zip": self.plan.cities[city]}
