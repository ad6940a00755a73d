"""A shop that is restarted every morning. Its customers are simulated."""

import csv
import random
from pathlib import Path

from bwmj_ref import Pricer

FLOOR, STATE, customers = 10, "pricer.json", random.Random(0)

for _day in range(100):
    pricer = Pricer(horizon=20_000, cost=8, low=FLOOR, high=40, tick="0.50")
    if not pricer.restore(STATE):  # On the first day, it learns from a log of past offers.
        with Path(__file__).with_name("offers.csv").open() as log:
            rows = [(x["price"], x["sold"], x["offers"]) for x in csv.DictReader(log)]
        pricer.tell_all(row for row in rows if float(row[0]) >= FLOOR)

    prices, sales = {}, set()
    for visitor in range(200):
        prices[visitor] = pricer.ask()
        if prices[visitor] <= customers.choice([6, 10, 19, 19, 27]):
            sales.add(visitor)  # A sale is seen at once, but it must wait for the refusals.

    # By night every open offer has timed out, so the whole day can be told as one.
    pricer.tell_all((price, visitor in sales) for visitor, price in prices.items())
    pricer.save(STATE)

print(f"After {pricer.rounds:,} offers and {pricer.changes} changes of the market:", pricer.best())
