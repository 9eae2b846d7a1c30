"""QuantLib's ISDA engine on the work of bench/swaps.js: seconds for each price and each six-point bootstrap."""
import json, time
import QuantLib as ql

today = ql.Date(15, 1, 2026)
ql.Settings.instance().evaluationDate = today
calendar = ql.WeekendsOnly()
discount = ql.YieldTermStructureHandle(ql.FlatForward(today, 0.04, ql.Actual365Fixed()))
QUOTES = [(1, 50), (2, 70), (3, 90), (5, 120), (7, 140), (10, 160)]


def bootstrap(shift):
    helpers = [
        ql.SpreadCdsHelper(
            (spread + shift) / 1e4, ql.Period(years, ql.Years), 1, calendar, ql.Quarterly, ql.Following,
            ql.DateGeneration.CDS2015, ql.Actual360(), 0.4, discount, True, True, ql.Date(), ql.Actual360(True), True,
            ql.CreditDefaultSwap.ISDA,
        )
        for years, spread in QUOTES
    ]
    curve = ql.PiecewiseFlatHazardRate(today, helpers, ql.Actual365Fixed())
    curve.survivalProbability(5.0)
    return curve


curve = bootstrap(0)
engine = ql.IsdaCdsEngine(ql.DefaultProbabilityTermStructureHandle(curve), 0.4, discount)
schedule = ql.Schedule(
    today, ql.Date(20, 12, 2030), ql.Period(ql.Quarterly), calendar, ql.Following, ql.Unadjusted,
    ql.DateGeneration.CDS2015, False,
)


def price(shift):
    swap = ql.CreditDefaultSwap(
        ql.Protection.Buyer, 1e7, 0.01 + shift / 1e4, schedule, ql.Following, ql.Actual360(), True, True, today + 1,
        ql.FaceValueClaim(), ql.Actual360(True), True, today, 3,
    )
    swap.setPricingEngine(engine)
    return swap.fairSpread()


def each(work, count):
    began = time.perf_counter()
    for i in range(count):
        work(i / count)
    return (time.perf_counter() - began) / count


print(json.dumps({"price": each(price, 2000), "bootstrap": each(bootstrap, 100), "fairSpread": price(0)}))
