"""From a log of past offers to a running shop, whose customers are simulated."""

import csv
import random
from pathlib import Path

from bwmj_ref import Pricer

FLOOR = 10
pricer = Pricer(horizon=20_000, cost=8, low=FLOOR, high=40, tick="0.50")
with Path(__file__).with_name("offers.csv").open() as log:
    for row in csv.DictReader(log):
        if float(row["price"]) >= FLOOR:
            pricer.tell(row["price"], row["sold"], rounds=row["offers"])
print("From the log alone:", pricer.best())

customers = random.Random(0)
for _ in range(20_000):
    price = pricer.ask()
    pricer.tell(price, sold=price <= customers.choice([6, 10, 19, 19, 27]))
print("After 20,000 more offers:", pricer.best())
Path("pricer.json").write_text(pricer.to_json())  # Pricer.from_json goes on from here.
